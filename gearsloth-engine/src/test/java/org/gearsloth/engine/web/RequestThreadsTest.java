package org.gearsloth.engine.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class RequestThreadsTest {
    @Test
    void itGrowsPastStalledWorkAndAtItsLimitInterruptsTheOldest() throws InterruptedException {
        RequestThreads threads = new RequestThreads("test", 30);
        BlockingQueue<Integer> interrupted = new LinkedBlockingQueue<>();
        Semaphore started = new Semaphore(0);
        for (int i = 0; i <= 30; i++) {
            int number = i;
            threads.execute(() -> {
                started.release();
                try {
                    new CountDownLatch(1).await();
                } catch (InterruptedException e) {
                    interrupted.add(number);
                }
            });
            started.acquire();
        }

        assertThat(interrupted.take()).isZero();
        assertThat(interrupted).isEmpty();
        threads.stop();
    }
}
