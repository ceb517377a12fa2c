package org.gearsloth.admin.internal.work;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
@Tag(Servers.TAG)
class CommandWorkTest {
    /** Runs its payload as a script. */
    private static final CommandWork SHELL = new CommandWork(List.of("sh", "-c", "eval \"$(cat)\""));

    @AutoClose
    private final WorkRig rig = new WorkRig();

    @TempDir
    Path dir;

    @Test
    void aCommandKnowsItsTaskAndAFailureHasItsCause() {
        rig.serve(SHELL);

        assertThat(rig.result("echo $GEARSLOTH_TASK_ID $GEARSLOTH_DELIVERY $GEARSLOTH_DUE_AT; echo noise >&2"))
                .isEqualTo("t1 1 1970-01-01T00:00:01.000Z\n");
        assertThat(rig.failure("echo disk full >&2; exit 3")).endsWith("exited with code 3: disk full");
        assertThat(rig.failure("echo disk full; exit 3")).endsWith("Its output began: disk full");
        assertThat(rig.failure("kill -s KILL $$")).contains("signal 9 (SIGKILL)");
        assertThat(rig.failure("seq 300000 >&2; exit 1"))
                .contains("code 1: ...")
                .endsWith("299999\n300000")
                .hasSizeLessThan(1300);
    }

    @Test
    void largeInputAndOutputPassByteForByteSideBySide() {
        rig.serve(new CommandWork(List.of("cat")), 3, null);
        byte[] payload = new byte[16 << 20];
        new Random(1).nextBytes(payload);

        for (var result : List.of(rig.send(payload), rig.send(payload), rig.send(payload))) {
            assertThat(Arrays.equals(result.join().bytes(), payload)).isTrue();
        }
    }

    @Test
    void aCommandThatNeverReadsOrWritesTooMuchStillEnds() {
        rig.serve(new CommandWork(List.of("head", "-c", "40000000", "/dev/zero")));

        assertThat(rig.send(new byte[4 << 20]).join().bytes().length).isEqualTo((16 << 20) + 1);
    }

    @Test
    void aChildInTheBackgroundDoesNotHoldTheJob() {
        rig.serve(SHELL);

        ProcessHandle child = ProcessHandle.of(Long.parseLong(rig.result("sleep 600 & printf $!")))
                .orElseThrow();

        assertThat(child.destroy()).isTrue();
    }

    @Test
    void aLimitEndsEvenOrphansThatIgnoreSigterm() {
        rig.serve(SHELL, 1, Duration.ofSeconds(1));

        assertThat(rig.failure("trap '' TERM; (" + sleeper() + " &); echo stuck >&2; sleep 600"))
                .endsWith("ended at its limit of 1s: stuck");
        assertThat(rig.signsOfLife).hasValueGreaterThan(1);
        Await.until("the orphan's end", () -> !isSleeping());
    }

    @Test
    void aStopFinishesWhatEndsInTimeAndTakesNoMore() throws Exception {
        FunctionWorker worker = rig.serve(SHELL);
        var running = rig.send("cd " + dir + "; touch started; until [ -e go ]; do sleep 0.02; done; printf done");
        Await.until("the start", () -> Files.exists(dir.resolve("started")));
        var queued = rig.send("true");
        Thread stopping = new Thread(() -> stop(worker, Duration.ofMinutes(1)));
        stopping.start();
        Await.until("the stop", () -> stopping.getState() == Thread.State.TIMED_WAITING);

        Files.createFile(dir.resolve("go"));

        stopping.join();
        assertThat(running.join().text()).isEqualTo("done");
        assertThat(queued).isNotDone();
    }

    @Test
    void workThatOutlastsTheGraceIsEndedAndGoesToTheNextWorker() {
        FunctionWorker first = rig.serve(SHELL);
        var job = rig.send(sleeper());
        Await.until("the start", this::isSleeping);

        stop(first, Duration.ofMillis(100));

        assertThat(isSleeping()).isFalse();
        rig.serve(new CommandWork(List.of("printf", "second")));
        assertThat(job.join().text()).isEqualTo("second");
    }

    @Test
    void workIsEndedWhenItsJobServerIsLostAndTheWorkerComesBack() {
        rig.serve(SHELL);
        rig.send(sleeper());
        Await.until("the start", this::isSleeping);

        rig.gearmand.kill();

        Await.until("the end of the work", () -> !isSleeping());
        rig.gearmand.restart();
        assertThat(rig.result("printf back")).isEqualTo("back");
    }

    @Test
    void aProgramThatIsMissingIsRefusedAtTheStart() {
        assertThatThrownBy(() -> new CommandWork(List.of("echo hello"))).hasMessageContaining("sh -c");
    }

    /** A command that sleeps, and is told from all others by the test's folder among its arguments. */
    private String sleeper() {
        return "sh -c 'sleep 600; true' " + dir;
    }

    private boolean isSleeping() {
        return ProcessHandle.allProcesses()
                .anyMatch(process -> process.info().commandLine().orElse("").endsWith(dir.toString()));
    }

    private static void stop(FunctionWorker worker, Duration grace) {
        try {
            worker.stop(grace);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }
}
