package org.gearsloth.bench.run;

import java.time.Duration;
import java.util.List;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Rounds;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Shape;
import org.gearsloth.bench.trial.Turns;

/** Contenders that take turns. One that fails is stopped, so that what it has left undone does not slow the others. */
public final class Race {
    /** Starts a contender, whose worker reports to the arrivals. */
    public interface Starter {
        Contender start(Scope scope, Arrivals arrivals) throws Exception;
    }

    /** One entrant's turn. */
    public interface Turn {
        void take(Entrant entrant) throws Exception;
    }

    private final Run run;
    private final Scope scope;

    public Race(Run run, Scope scope) {
        this.run = run;
        this.scope = scope;
    }

    public Entrant enter(String name, Starter starter) {
        Entrant entrant = new Entrant(name, run.scale);
        scope.own(entrant::stop);
        if (!run.attempt(name, () -> entrant.start(starter))) {
            entrant.stop();
        }
        return entrant;
    }

    /** Enters this build, with a database of its own beside the given one. */
    public Entrant enter(String name, Installation installation, Database server) {
        return enter(name, (own, arrivals) -> new Gearsloth(own, server.sibling(own), installation, arrivals));
    }

    /** Enters release 1.1 in the same way. Without a tree of it, the entrant never runs and has no figures. */
    public Entrant enterRelease(String name, Installation installation, Database server) {
        return run.settings
                .release()
                .map(tree -> enter(name, installation.from(tree), server))
                .orElseGet(() -> new Entrant(name, run.scale));
    }

    public void warmUp(Shape shape, Duration length, List<Entrant> entrants) {
        inTurns("warm-up", 1, entrants, entrant -> entrant.rounds(shape).warmUp(length));
    }

    /** Measures the rate of each entrant in each shape. */
    public void measure(List<Entrant> entrants, Shape... shapes) {
        inTurns("rounds", Rounds.COUNT, entrants, entrant -> {
            for (Shape shape : shapes) {
                entrant.rounds(shape).measure();
            }
        });
    }

    /** Gives one turn to each entrant that still runs. */
    public void once(String trial, List<Entrant> entrants, Turn turn) {
        inTurns(trial, 1, entrants, turn);
    }

    private void inTurns(String trial, int rounds, List<Entrant> entrants, Turn turn) {
        for (Entrant entrant : Turns.of(entrants, rounds)) {
            if (entrant.isRunning() && !run.attempt(entrant.name + ", " + trial, () -> turn.take(entrant))) {
                entrant.stop();
            }
        }
    }
}
