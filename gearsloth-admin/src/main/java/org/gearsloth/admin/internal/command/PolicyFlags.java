package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.gearsloth.admin.internal.PolicyEdit;
import org.gearsloth.admin.internal.Words;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.ledger.Declared;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** The flags that set a policy. */
final class PolicyFlags {
    static final String USAGE = """
                  --concurrency N        at most N tasks run at once, on all hosts together
                  --rate N/UNIT          at most N deliveries a second, minute, hour or day: 5/s, 100/m, 20/h, 1/d
                  --burst N              let N of those go at once
                  --group-concurrency N  at most N tasks of each group run at once
                  --retry-delay DURATION  the wait between a failure and the next delivery
                  --backoff FACTOR       multiply that wait, or else the timeout, with each delivery
                  --backoff-max DURATION  the most that it grows to
                  --timeout DURATION     the time that a worker has
                  --deliveries N         fail a task for good after this many deliveries
                  --expires DURATION     end a task if no worker has started it this long after it is due
                  --no-history           keep no record of its tasks
                  --history              keep records again
            """;

    /** The settings whose flags are not their names. */
    static final Map<String, String> RENAMED =
            Map.of("runner_retry_timeout", "timeout", "runner_retry_count", "deliveries", "backoff.factor", "backoff");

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
        if (history && noHistory) {
            throw new UsageException("give either --history or --no-history");
        }
        Map<String, String> settings = new LinkedHashMap<>();
        put(settings, "concurrency", concurrency);
        put(settings, "rate", rate);
        put(settings, "burst", burst);
        put(settings, "group_concurrency", groupConcurrency);
        put(settings, "retry_delay", retryDelay);
        put(settings, "backoff.factor", backoff);
        put(settings, "backoff.max", backoffMax);
        put(settings, "runner_retry_timeout", timeout);
        put(settings, "runner_retry_count", deliveries);
        put(settings, "expires", expires);
        put(settings, "history", noHistory ? "false" : history ? PolicyEdit.NONE : null);
        return settings;
    }

    /** A policy as the flags that would set it. */
    static String describe(Policy policy) {
        List<String> words = new ArrayList<>();
        Declared.settings(policy).forEachMember((name, value) -> {
            if (value.kind() == Json.Kind.OBJECT) {
                value.forEachMember((part, set) ->
                        words.add(flag(name.text() + "." + part.text()) + " " + Words.shell(set.text())));
            } else if (name.text().equals("history")) {
                words.add(policy.history() ? "--history" : "--no-history");
            } else if (value.kind() != Json.Kind.NULL) {
                words.add(flag(name.text()) + " " + Words.shell(value.text()));
            }
        });
        return String.join(" ", words);
    }

    /** Words a policy's refusal in terms of flags. */
    static UsageException refusal(BadInputException cause) {
        String message = String.valueOf(cause.getMessage());
        if (message.startsWith("\"burst\" needs a rate")) {
            return new UsageException("--burst needs a rate, as in --rate 100/m --burst 10", cause);
        }
        return new UsageException(
                Pattern.compile("^\"([a-z_.]+)\"").matcher(message).replaceFirst(name -> flag(name.group(1))), cause);
    }

    private static String flag(String name) {
        return "--" + RENAMED.getOrDefault(name, name).replaceAll("[_.]", "-");
    }

    private static void put(Map<String, String> settings, String name, @Nullable String value) {
        if (value != null) {
            settings.put(name, value);
        }
    }
}
