package org.gearsloth.system.mixed;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Faults;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Findings;
import org.gearsloth.system.mixed.features.Backups;
import org.gearsloth.system.mixed.features.Cancels;
import org.gearsloth.system.mixed.features.Deploys;
import org.gearsloth.system.mixed.features.Expiry;
import org.gearsloth.system.mixed.features.FailingWorkflows;
import org.gearsloth.system.mixed.features.FairGroups;
import org.gearsloth.system.mixed.features.GroupLimits;
import org.gearsloth.system.mixed.features.GroupRates;
import org.gearsloth.system.mixed.features.InboxRows;
import org.gearsloth.system.mixed.features.Keys;
import org.gearsloth.system.mixed.features.Limits;
import org.gearsloth.system.mixed.features.ManualRetries;
import org.gearsloth.system.mixed.features.OrderedGroups;
import org.gearsloth.system.mixed.features.Pauses;
import org.gearsloth.system.mixed.features.PlainTasks;
import org.gearsloth.system.mixed.features.RememberedKeys;
import org.gearsloth.system.mixed.features.Replacements;
import org.gearsloth.system.mixed.features.SeriesRuns;
import org.gearsloth.system.mixed.features.Workflows;

/** Every feature's traffic at once, on an installation that the caller has started, and then every feature's checks. */
public final class Mix implements AutoCloseable {
    private static final List<Function<Application, Feature>> FEATURES = List.of(
            PlainTasks::new,
            InboxRows::new,
            SeriesRuns::new,
            Limits::new,
            GroupLimits::new,
            FairGroups::new,
            GroupRates::new,
            OrderedGroups::new,
            RememberedKeys::new,
            Workflows::new,
            FailingWorkflows::new,
            Keys::new,
            Replacements::new,
            Cancels::new,
            ManualRetries::new,
            Expiry::new,
            Pauses::new,
            Deploys::new,
            Backups::new);

    private final Application app;
    private final List<Feature> features;
    private final Findings findings = new Findings();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Future<?>> traffic = new ArrayList<>();
    private volatile boolean stopped;

    public Mix(Application app) {
        this.app = app;
        features = FEATURES.stream().map(feature -> feature.apply(app)).toList();
    }

    /**
     * Starts the traffic. The seed fixes what each feature asks for; how the requests interleave is up to chance.
     *
     * @param retryDrops gives every function a retry delay. Without one, a task that killed workers have dropped three
     *     times would wait out its timeout, which is longer than a run.
     */
    public void start(long seed, boolean retryDrops) {
        Map<String, StringJoiner> policies = new TreeMap<>();
        BiConsumer<String, String> add = (function, fields) -> policies.computeIfAbsent(
                        function, first -> new StringJoiner(",", "'" + function + "':{", "}"))
                .add(fields);
        features.forEach(feature -> feature.policies().forEach(add));
        if (retryDrops) {
            app.workers().functions().forEach(function -> add.accept(function, "'retry_delay':1"));
        }
        Answer applied = app.launchers()
                .apply(policies.values().stream().map(String::valueOf).collect(joining(",", "{'functions':{", "}}")));
        assertThat(applied.isAccepted()).as("%s", applied).isTrue();
        features.forEach(Feature::begin);
        for (Feature feature : features) {
            Random random = new Random(new SplittableRandom(
                            seed + feature.getClass().getSimpleName().hashCode())
                    .nextLong());
            traffic.add(threads.submit(() -> {
                do {
                    feature.step(random);
                } while (!stopped);
                return null;
            }));
        }
    }

    /** Lets each feature finish the step that it is in. */
    public void stop() throws InterruptedException, ExecutionException {
        stopped = true;
        for (Future<?> feature : traffic) {
            feature.get();
        }
    }

    /** Waits for the store to empty, for as long as it shrinks within {@code stall}, and describes what is left. */
    public List<String> drain(Duration stall) {
        return app.drain(stall, stored -> features.forEach(feature -> feature.finish(stored)));
    }

    /** Checks every promise. The store must have been drained, and the daemons must still run. */
    public Findings check(Faults faults) {
        Evidence evidence = new Evidence(
                app.client().submitted(), app.workers().calls(), app.tables().history(), faults, findings);
        CommonPromises.check(evidence, app.workers().functions());
        features.forEach(feature -> feature.check(evidence));
        checkCounts(evidence);
        List<Answer> answers = Stream.concat(app.client().answers().stream(), app.launchers().answers().stream())
                .toList();
        answers.forEach(answer -> evidence.require(
                answer.isAccepted() || !evidence.isCalm(), "a healthy installation did not serve a request", answer));
        findings.count("Requests", answers.size());
        findings.count(
                "  refused or unanswered",
                answers.stream().filter(answer -> !answer.isAccepted()).count());
        return findings;
    }

    /** Writes every request and call, for whoever looks into a failure. */
    public void save(Path dir) throws IOException {
        Files.write(
                dir.resolve("calls.txt"),
                app.workers().calls().stream().map(Call::toString).toList());
        Files.write(
                dir.resolve("requests.txt"),
                Stream.concat(app.client().answers().stream(), app.launchers().answers().stream())
                        .sorted(Comparator.comparingLong(Answer::asked))
                        .map(Answer::toString)
                        .toList());
        Files.write(
                dir.resolve("history.txt"),
                app.tables().history().stream().map(Tables.Ending::toString).toList());
    }

    @Override
    public void close() {
        stopped = true;
        threads.shutdownNow();
    }

    /** What the store keeps count of agrees with its tables. */
    private void checkCounts(Evidence evidence) {
        Answer stats = app.launchers().command("stats", "--json");
        boolean counted = Stream.of("scheduled", "running", "disabled")
                .anyMatch(count -> !stats.field(count).equals("0"));
        evidence.require(!counted || app.tables().count("tasks") > 0, "tasks are counted in an empty store", stats);
    }
}
