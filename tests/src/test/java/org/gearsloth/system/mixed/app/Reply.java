package org.gearsloth.system.mixed.app;

/** How a worker ends a job, and after how many milliseconds. */
public record Reply(Kind kind, long millis, String text) {
    /** The error of every job that a worker fails. */
    public static final String PLANNED_FAILURE = "fails as planned";

    public enum Kind {
        SUCCEED,
        FAIL,
        SNOOZE
    }

    public static Reply succeed(long millis) {
        return new Reply(Kind.SUCCEED, millis, "");
    }

    public static Reply fail(long millis) {
        return new Reply(Kind.FAIL, millis, PLANNED_FAILURE);
    }

    public static Reply snooze(long forMillis) {
        return new Reply(Kind.SNOOZE, 0, "{\"gearsloth\": {\"snooze\": \"" + forMillis + "ms\"}}");
    }
}
