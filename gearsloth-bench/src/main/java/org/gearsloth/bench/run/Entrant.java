package org.gearsloth.bench.run;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Rate;
import org.gearsloth.bench.trial.Rounds;
import org.gearsloth.bench.trial.Scale;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Shape;
import org.gearsloth.bench.trial.Trials;
import org.jspecify.annotations.Nullable;

/** A contender in a {@link Race}, and its figures so far. */
public final class Entrant {
    public final String name;
    public final Trials trials;

    final Scope scope = new Scope();

    private final Map<Shape, Rounds> rounds = new EnumMap<>(Shape.class);
    private @Nullable Contender contender;

    Entrant(String name, Scale scale) {
        this.name = name;
        trials = new Trials(scale);
    }

    /** Only a race's trials may ask for this, since the entrant may have failed. */
    public Contender contender() {
        return requireNonNull(contender);
    }

    /** There is no rate if the entrant took no part in such rounds, or failed before their end. */
    public Optional<Rate> rate(Shape shape) {
        return Optional.ofNullable(rounds.get(shape)).flatMap(Rounds::rate);
    }

    /** A table's cell for the median rate. */
    public String median(Shape shape) {
        return rate(shape).map(rate -> Text.whole(rate.median())).orElse("");
    }

    /** A table's cell for the worst and the best round. */
    public String range(Shape shape) {
        return rate(shape).map(Rate::range).orElse("");
    }

    void start(Race.Starter starter) throws Exception {
        contender = starter.start(scope, trials.arrivals());
    }

    boolean isRunning() {
        return contender != null;
    }

    /** The entrant keeps the figures that it has. */
    void stop() {
        contender = null;
        scope.close();
    }

    Rounds rounds(Shape shape) {
        return rounds.computeIfAbsent(shape, first -> trials.rounds(shape, contender()));
    }
}
