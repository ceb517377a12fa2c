package org.gearsloth.admin.internal.dashboard;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.admin.internal.check.Diagnosis;
import org.gearsloth.admin.internal.check.Finding;
import org.gearsloth.admin.internal.query.Counts;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/** The figures that take a count. An answer never waits long: it has the latest that there are. */
public final class Overview {
    static final int MAX_LINES = 200;

    private static final Duration PATIENCE = Duration.ofMillis(300);

    /** A database that takes longer to name the paused functions is frozen or cut off. */
    private static final Duration SILENCE = Duration.ofSeconds(5);

    private static final Finding SILENT_DATABASE = Finding.fault(
            "database",
            "No answer for more than " + SILENCE.toSeconds() + " s",
            "See whether the database runs, and can be reached from this machine.");

    /** Trouble first, so that it survives the cut to {@link #MAX_LINES}. */
    private static final Comparator<Counts.Line> BY_INTEREST = Comparator.comparing(
                    (Counts.Line line) -> line.paused() || line.late() > 0 || line.disabled() > 0)
            .thenComparingLong(line -> line.scheduled() + line.running() + line.disabled())
            .reversed();

    private final String controller;
    private final Clock clock;
    private final CachedReading<JsonBuilder> counts;
    private final CachedReading<JsonBuilder> outlook;
    private final CachedReading<JsonBuilder> outcomes;
    private final CachedReading<JsonBuilder> causes;
    private final CachedReading<Databases.Gathered<String>> paused;
    private final CachedReading<Fleet> fleet;
    private final CachedReading<DeliverySurvey> survey;
    private final CachedReading<Condition> condition;
    private final CachedReading<List<Finding>> diagnosis;

    /** {@code controller} is the default controller's function. */
    public Overview(Databases databases, GearmanClient client, String controller, Clock clock) {
        this.controller = controller;
        this.clock = clock;
        counts = new CachedReading<>(() -> counts(databases, clock.millis()));
        outlook = new CachedReading<>(() -> DueForecast.take(databases, clock.millis()));
        outcomes = new CachedReading<>(() -> Outcomes.take(databases, clock.millis()));
        paused = new CachedReading<>(() -> databases.gather(StoreLedger::paused));
        fleet = new CachedReading<>(() -> Fleet.survey(client));
        survey = new CachedReading<>(
                () -> DeliverySurvey.take(databases, fleet.await(PATIENCE), controller, clock.millis()));
        condition =
                new CachedReading<>(() -> Condition.take(databases, fleet.await(PATIENCE), controller, clock.millis()));
        diagnosis = new CachedReading<>(
                () -> new Diagnosis(databases, fleet.await(PATIENCE), controller, Diagnosis.LATE_MILLIS, clock.millis())
                        .run(null));
        causes = new CachedReading<>(() -> Causes.take(databases, clock.millis()));
    }

    /** The page asks {@code without=counts}: it shows phases, and the counts by state would read the index again. */
    JsonBuilder json(Form form) {
        List<CachedReading<?>> readings = new ArrayList<>(List.of(condition, outcomes, outlook, paused, fleet));
        if (!"counts".equals(form.get("without"))) {
            readings.add(counts);
        }
        return refresh(readings)
                .put("controller", controller)
                .putObject("outage", outage().map(Condition::verdict).orElse(null))
                .putJson("condition", orNull(condition.value().map(Condition::json)))
                .putJson("outcomes", orNull(outcomes.value()))
                .putJson("counts", orNull(counts.value()))
                .putJson("outlook", orNull(outlook.value()))
                .putJson(
                        "paused", orNull(paused.value().map(names -> JsonArrays.of(names.items(), JsonBuilder::quote))))
                .putJson("servers", orNull(fleet.value().map(all -> JsonArrays.of(all.servers(), Overview::server))));
    }

    JsonBuilder failures() {
        return refresh(List.of(causes)).putJson("failures", orNull(causes.value()));
    }

    /** What the job servers last said, which tells why a task waits. */
    Workers workers() {
        return latestSurvey().<Workers>map(known -> known).orElse(Workers.UNKNOWN);
    }

    /** The ids of the tasks that have been sent, and that no worker has started. */
    Set<String> queued() {
        return latestSurvey().map(DeliverySurvey::queued).orElse(Set.of());
    }

    /** Makes a change show in the next answers. */
    void expire() {
        List.of(counts, outlook, outcomes, causes, paused, fleet, survey, condition)
                .forEach(CachedReading::expire);
    }

    private Optional<DeliverySurvey> latestSurvey() {
        Countdown.of(PATIENCE).await(survey.refresh());
        return survey.value();
    }

    /** Says what is wrong while the tasks cannot be counted. The findings of the last count no longer hold then. */
    private Optional<List<Finding>> outage() {
        if (condition.problem().isPresent()) {
            Countdown.of(PATIENCE).await(diagnosis.refresh());
        }
        return condition
                .problem()
                .flatMap(problem -> diagnosis.value())
                .filter(findings -> findings.stream().anyMatch(finding -> finding.level() == Finding.Level.FAULT))
                .or(() -> paused.isSlowerThan(SILENCE) ? Optional.of(List.of(SILENT_DATABASE)) : Optional.empty());
    }

    private JsonBuilder refresh(List<CachedReading<?>> readings) {
        Countdown patience = Countdown.of(PATIENCE);
        List<CompletableFuture<?>> takings = readings.stream()
                .<CompletableFuture<?>>map(CachedReading::refresh)
                .toList();
        takings.forEach(patience::await);
        return new JsonBuilder()
                .put("now", Dates.format(clock.millis()))
                .putJson("counting", Boolean.toString(!takings.stream().allMatch(CompletableFuture::isDone)))
                .put(
                        "problem",
                        readings.stream()
                                .flatMap(reading -> reading.problem().stream())
                                .findFirst()
                                .orElse(null));
    }

    private static JsonBuilder counts(Databases databases, long now) {
        Counts counts = Counts.take(databases, now);
        return counts.json(counts.functions().stream()
                        .sorted(BY_INTEREST)
                        .limit(MAX_LINES)
                        .toList())
                .put("function_count", counts.functions().size())
                .put("at", Dates.format(now));
    }

    private static JsonBuilder server(Fleet.Server server) {
        return new JsonBuilder()
                .put("address", server.link().toString())
                .put("problem", server.problem())
                .putJson(
                        "functions",
                        JsonArrays.of(
                                server.functions(),
                                status -> new JsonBuilder()
                                        .put("name", status.function())
                                        .put("queued", status.queued())
                                        .put("running", status.running())
                                        .put("workers", status.workers())))
                .putJson(
                        "workers",
                        JsonArrays.of(
                                server.workers(),
                                worker -> new JsonBuilder()
                                        .put("address", worker.address())
                                        .put("id", worker.id())
                                        .putJson("functions", JsonArrays.of(worker.functions(), JsonBuilder::quote))));
    }

    private static String orNull(Optional<?> json) {
        return json.map(Object::toString).orElse("null");
    }
}
