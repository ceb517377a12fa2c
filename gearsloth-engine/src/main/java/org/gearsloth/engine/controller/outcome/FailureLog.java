package org.gearsloth.engine.controller.outcome;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.gearsloth.engine.jobs.Ticker;

/**
 * Logs a function's first failure, then a summary of its failures once a minute, and then its recovery. So a function
 * costs two lines a minute at most, however often it fails and recovers. It is not for several threads.
 */
final class FailureLog {
    static final int MAX_FUNCTIONS = 100;
    static final long SUMMARY_MILLIS = 60_000;

    /** A success this soon after a failure may be luck. */
    static final long QUIET_MILLIS = 3000;

    private static final int MAX_CAUSE_CHARS = 500;

    /** The name under which the functions past the limit are summed up. No function has it. */
    private static final String OTHERS = "";

    private static final class Spell {
        long warnedAt;
        long failedAt;
        long failures = 1;
        long untoldFailures;
        long untoldSuccesses;
        String cause = "";
        boolean lastSucceeded;
        boolean recovered;

        Spell(long now) {
            warnedAt = now;
            failedAt = now;
        }
    }

    private final Ticker ticker;
    private final Consumer<String> warnings;
    private final Consumer<String> news;
    private final Map<String, Spell> spells = new LinkedHashMap<>();

    FailureLog(Ticker ticker, Consumer<String> warnings, Consumer<String> news) {
        this.ticker = ticker;
        this.warnings = warnings;
        this.news = news;
    }

    void failed(String function, String task, String reason) {
        long now = ticker.millis();
        String cause = reason.length() > MAX_CAUSE_CHARS ? reason.substring(0, MAX_CAUSE_CHARS) + "..." : reason;
        String name = spells.containsKey(function) || makeRoom(now) ? function : OTHERS;
        Spell spell = spells.get(name);
        if (spell == null) {
            spells.put(name, new Spell(now));
            warnings.accept("Function " + function + " failed on task " + task + ": " + cause);
        } else {
            spell.failedAt = now;
            spell.failures++;
            spell.untoldFailures++;
            spell.cause = name.equals(function) ? cause : function + ": " + cause;
            spell.lastSucceeded = false;
        }
    }

    void succeeded(String function) {
        Spell spell = spells.get(function);
        if (spell != null) {
            spell.untoldSuccesses++;
            spell.lastSucceeded = true;
        }
    }

    /** Writes the lines whose time has come. */
    void sweep() {
        long now = ticker.millis();
        spells.forEach((function, spell) -> review(function, spell, now));
        spells.values().removeIf(spell -> spell.recovered && isIdle(spell, now));
    }

    private void review(String function, Spell spell, long now) {
        if (spell.untoldFailures > 0 && now - spell.warnedAt >= SUMMARY_MILLIS) {
            boolean others = function.equals(OTHERS);
            warnings.accept((others ? "Further functions" : "Function " + function) + ", in the last "
                    + (now - spell.warnedAt) / 1000 + " s: " + spell.untoldFailures + " failed"
                    + (others ? "" : ", " + spell.untoldSuccesses + " succeeded") + ". The last cause: " + spell.cause);
            spell.warnedAt = now;
            spell.untoldFailures = 0;
            spell.untoldSuccesses = 0;
            spell.recovered = false;
        } else if (!spell.recovered && spell.lastSucceeded && now - spell.failedAt >= QUIET_MILLIS) {
            news.accept("Function " + function + " has recovered, after " + spell.failures
                    + (spell.failures == 1 ? " failure" : " failures"));
            spell.failures = 0;
            spell.untoldFailures = 0;
            spell.untoldSuccesses = 0;
            spell.recovered = true;
        }
    }

    /** A function that has gone quiet gives up its place, and with it the line on its recovery. */
    private boolean makeRoom(long now) {
        if (spells.size() >= MAX_FUNCTIONS) {
            spells.values().removeIf(spell -> isIdle(spell, now));
        }
        return spells.size() < MAX_FUNCTIONS;
    }

    private static boolean isIdle(Spell spell, long now) {
        return spell.untoldFailures == 0 && now - spell.warnedAt >= SUMMARY_MILLIS;
    }
}
