package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.engine.config.UsageException;

/** How long a list may be. */
final class LimitFlags {
    static final String USAGE = """
                  --limit N              list at most N tasks; the default is 50
                  --all                  list without a limit
            """;

    private static final int DEFAULT_LIMIT = 50;

    @Parameter(names = "--limit")
    long limit = DEFAULT_LIMIT;

    @Parameter(names = "--all")
    boolean all;

    void check() {
        if (limit < 1) {
            throw new UsageException("--limit must be at least 1; --all lists every task");
        }
    }

    /** How many to read next, after so many. */
    int next(long listed, int pageRows) {
        return all ? pageRows : (int) Math.min(pageRows, limit - listed);
    }

    /** {@code order} is a word such as "first". */
    static String more(long listed, String order) {
        return (listed == 1
                        ? "This is the " + order + " task"
                        : "These are the " + order + " " + Words.count(listed, "task"))
                + "; --limit or --all lists more.";
    }
}
