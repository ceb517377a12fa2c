package org.gearsloth.engine.controller.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.Priority;
import org.junit.jupiter.api.Test;

class StartWatchTest {
    private final AtomicLong now = new AtomicLong();
    private final WorkerDirectory directory = mock(WorkerDirectory.class);
    private final StartWatch watch = new StartWatch(directory, now::get);
    private final List<Long> askedAt = new ArrayList<>();

    @Test
    void aJobWithNoWorkerIsSoonLeftAloneUntilOneComes() {
        watch.queued(callThatNeverStarts());

        tickUntil(10_000);
        assertThat(askedAt).containsExactly(10L, 30L, 70L, 150L, 310L);
        verify(directory, times(1)).isServed("f");

        askedAt.clear();
        when(directory.isServed("f")).thenReturn(true);
        when(directory.generation()).thenReturn(1);
        tickUntil(10_600);
        assertThat(askedAt).containsExactly(10_110L, 10_310L, 10_510L);
    }

    private void tickUntil(long end) {
        while (now.get() < end) {
            now.addAndGet(watch.look());
        }
    }

    private WorkerCall callThatNeverStarts() {
        WorkerCall call = mock(WorkerCall.class);
        when(call.line()).thenReturn(new WorkerCall.Line("f", Priority.NORMAL, mock(Server.class)));
        when(call.state()).thenReturn(WorkerCall.State.QUEUED);
        doAnswer(check -> {
                    askedAt.add(now.get());
                    check.<Runnable>getArgument(0).run();
                    return null;
                })
                .when(call)
                .check(any());
        return call;
    }
}
