package org.gearsloth.engine.policy;

import java.util.List;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * How much of a function may run, in all and for each group. A concurrency of 0 is no limit.
 *
 * @param fair whether the groups take turns even without another setting for them
 * @param ordered whether each group runs one task at a time, in the order in which they fell due
 */
public record Limits(
        int concurrency,
        @Nullable TokenBucket rate,
        boolean fair,
        int groupConcurrency,
        @Nullable TokenBucket groupRate,
        boolean ordered) {
    public static final Limits NONE = new Limits(0, null, false, 0, null, false);

    static final List<String> NAMES = List.of(
            "concurrency", "rate", "burst", "fair", "group_concurrency", "group_rate", "group_burst", "ordered");

    static Limits parse(Fields fields) {
        Boolean fair = Policy.flag(fields, "fair");
        Limits limits = new Limits(
                Policy.count(fields, "concurrency"),
                bucket(fields, "rate", "burst"),
                Boolean.TRUE.equals(fair),
                Policy.count(fields, "group_concurrency"),
                bucket(fields, "group_rate", "group_burst"),
                Boolean.TRUE.equals(Policy.flag(fields, "ordered")));
        if (limits.ordered && limits.groupConcurrency > 1) {
            throw fields.invalid(
                    "group_concurrency",
                    "cannot be above 1 beside \"ordered\", which runs one task of a"
                            + " group at a time; give either \"ordered\": true or a \"group_concurrency\" such as 2");
        }
        if (Boolean.FALSE.equals(fair) && limits.isFair()) {
            throw fields.invalid(
                    "fair",
                    "cannot be false beside another group setting, since each makes the groups take"
                            + " turns; leave it out, as in {\"group_concurrency\": 2}");
        }
        return limits;
    }

    /** Whether the groups take turns, as they do under every group setting. */
    public boolean isFair() {
        return fair || groupConcurrency > 0 || groupRate != null || ordered;
    }

    /** How many tasks of a group may run at once. A concurrency does not apply to the tasks without a group. */
    public int placesOf(String group) {
        if (ordered) {
            return 1;
        }
        return groupConcurrency == 0 || group.isEmpty() ? Integer.MAX_VALUE : groupConcurrency;
    }

    /** Whether a rate is so slow that it matters whether a lost delivery had reached a worker. */
    public boolean hasSlowRate() {
        return (rate != null && rate.isSlow()) || (groupRate != null && groupRate.isSlow());
    }

    private static @Nullable TokenBucket bucket(Fields fields, String rateName, String burstName) {
        Json text = fields.get(rateName);
        if (text == null) {
            if (fields.get(burstName) != null) {
                throw fields.invalid(
                        burstName, "needs a rate, as in \"" + rateName + "\": \"100/m\", \"" + burstName + "\": 10");
            }
            return null;
        }
        Rate rate = Rate.parse(text.text());
        if (rate == null) {
            throw fields.invalid(rateName, "must be N/s, N/m, N/h or N/d with N at least 1, such as 100/m");
        }
        return new TokenBucket(rate, Math.max(1, Policy.count(fields, burstName)));
    }
}
