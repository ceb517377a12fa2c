package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.gearsloth.admin.internal.change.PolicyEdit;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.ledger.Declared;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** The flags that set a policy. */
final class PolicyFlags {
    static final String USAGE = """
                  --concurrency N        at most N tasks run at once, on all hosts together
                  --rate N/UNIT          space deliveries evenly, N a second, minute, hour or day: 5/s, 100/m, 1/d
                  --burst N              let N of those go at once
                  --fair                 let groups take turns; each of the next four options implies it
                  --group-concurrency N  at most N tasks of each group run at once
                  --group-rate N/UNIT    a rate for each group
                  --group-burst N        a burst for each group
                  --ordered              run each group's tasks one at a time, in order, also through retries
                  --no-fair              turn --fair off
                  --no-ordered           turn --ordered off
                  --retry-delay DURATION  the wait between a failure and the next delivery
                  --backoff FACTOR       multiply that wait, or else the timeout, with each delivery
                  --backoff-max DURATION  the most that it grows to
                  --timeout DURATION     the time that a worker has
                  --deliveries N         fail a task for good after this many deliveries
                  --expires DURATION     end a task if no worker has started it this long after it is due
                  --no-history           keep no record of its tasks
                  --history              keep records again
            """;

    static final String RATE_USAGE = """

            A rate is a token bucket. It holds --burst tokens, is refilled at --rate, and each delivery takes one. So
            '--rate 30/m --burst 30' can send 60 in the first minute. To stay inside a quota of 30 a minute, keep
            the rate and the burst at 30 together, as in '--rate 20/m --burst 10', or '--rate 29/m' alone.
            """;

    /** The settings that make no sense without another, by the name of that other. */
    private static final Map<String, String> DEPENDENTS =
            Map.of("rate", "burst", "group_rate", "group_burst", "backoff.factor", "backoff.max");

    @Parameter(names = "--concurrency")
    @Nullable
    String concurrency;

    @Parameter(names = "--rate")
    @Nullable
    String rate;

    @Parameter(names = "--burst")
    @Nullable
    String burst;

    @Parameter(names = "--group-concurrency")
    @Nullable
    String groupConcurrency;

    @Parameter(names = "--group-rate")
    @Nullable
    String groupRate;

    @Parameter(names = "--group-burst")
    @Nullable
    String groupBurst;

    @Parameter(names = "--fair")
    boolean fair;

    @Parameter(names = "--no-fair")
    boolean noFair;

    @Parameter(names = "--ordered")
    boolean ordered;

    @Parameter(names = "--no-ordered")
    boolean noOrdered;

    @Parameter(names = "--retry-delay")
    @Nullable
    String retryDelay;

    @Parameter(names = "--backoff")
    @Nullable
    String backoff;

    @Parameter(names = "--backoff-max")
    @Nullable
    String backoffMax;

    @Parameter(names = "--timeout")
    @Nullable
    String timeout;

    @Parameter(names = "--deliveries")
    @Nullable
    String deliveries;

    @Parameter(names = "--expires")
    @Nullable
    String expires;

    @Parameter(names = "--no-history")
    boolean noHistory;

    @Parameter(names = "--history")
    boolean history;

    /** What was given, as {@link PolicyEdit} takes it. */
    Map<String, String> settings() {
        Map<String, String> settings = new LinkedHashMap<>();
        put(settings, "concurrency", concurrency);
        put(settings, "rate", rate);
        put(settings, "burst", burst);
        put(settings, "group_concurrency", groupConcurrency);
        put(settings, "group_rate", groupRate);
        put(settings, "group_burst", groupBurst);
        put(settings, "fair", choice("fair", fair, "true", noFair, PolicyEdit.NONE));
        put(settings, "ordered", choice("ordered", ordered, "true", noOrdered, PolicyEdit.NONE));
        put(settings, "retry_delay", retryDelay);
        put(settings, "backoff.factor", backoff);
        put(settings, "backoff.max", backoffMax);
        put(settings, "timeout", timeout);
        put(settings, "deliveries", deliveries);
        put(settings, "expires", expires);
        put(settings, "history", choice("history", history, PolicyEdit.NONE, noHistory, "false"));
        DEPENDENTS.forEach((name, dependent) -> {
            if (PolicyEdit.NONE.equalsIgnoreCase(settings.getOrDefault(name, "").strip())) {
                settings.putIfAbsent(dependent, PolicyEdit.NONE);
            }
        });
        return settings;
    }

    /** Throws {@link UsageException} if the flags cannot be a policy of this function. */
    Optional<Policy> applyTo(Policy old, String function, Policy defaultPolicy) {
        Map<String, String> settings = settings();
        if (history && !defaultPolicy.history() && !function.equals(FunctionPolicies.DEFAULT)) {
            settings.put("history", "true");
        }
        try {
            Optional<Policy> policy = PolicyEdit.apply(old, settings);
            policy.ifPresent(changed -> changed.checkFor(function));
            if (noFair && policy.orElse(Policy.NONE).limits().isFair()) {
                throw new UsageException("groups take turns under every group setting; remove those too, as in"
                        + " --no-fair --no-ordered --group-concurrency none --group-rate none");
            }
            return policy;
        } catch (BadInputException e) {
            throw refusal(e);
        }
    }

    /** A policy as the flags that would set it. */
    static String describe(Policy policy) {
        List<String> words = new ArrayList<>();
        Declared.settings(policy).forEachMember((name, value) -> {
            if (value.kind() == Json.Kind.OBJECT) {
                value.forEachMember((part, set) ->
                        words.add(flag(name.text() + "." + part.text()) + " " + Words.shell(set.text())));
            } else if (Set.of("history", "fair", "ordered").contains(name.text()) && value.kind() != Json.Kind.NULL) {
                words.add((value.text().equals("true") ? "--" : "--no-") + name.text());
            } else if (value.kind() != Json.Kind.NULL) {
                words.add(flag(name.text()) + " " + Words.shell(value.text()));
            }
        });
        return String.join(" ", words);
    }

    /** Words a policy's refusal in terms of flags. */
    private static UsageException refusal(BadInputException cause) {
        String message = String.valueOf(cause.getMessage());
        if (message.startsWith("\"burst\" needs a rate")) {
            message = "--burst needs a rate, as in --rate 100/m --burst 10";
        } else if (message.startsWith("\"group_burst\" needs a rate")) {
            message = "--group-burst needs a rate, as in --group-rate 100/m --group-burst 10";
        } else if (message.startsWith("\"group_concurrency\" cannot be above 1")) {
            message = "--ordered runs one task of a group at a time, so --group-concurrency cannot be above 1; give"
                    + " either --ordered --group-concurrency none, or --no-ordered --group-concurrency 2";
        }
        return new UsageException(
                Pattern.compile("^\"([a-z_.]+)\"").matcher(message).replaceFirst(name -> flag(name.group(1))), cause);
    }

    private static String flag(String name) {
        return "--" + Declared.currentName(name).replace(".factor", "").replaceAll("[_.]", "-");
    }

    /** The value of a setting that one flag turns on and another off, or null if neither was given. */
    private static @Nullable String choice(String name, boolean on, String onValue, boolean off, String offValue) {
        if (on && off) {
            throw new UsageException("give either --" + name + " or --no-" + name);
        }
        return on ? onValue : off ? offValue : null;
    }

    private static void put(Map<String, String> settings, String name, @Nullable String value) {
        if (value != null) {
            settings.put(name, value);
        }
    }
}
