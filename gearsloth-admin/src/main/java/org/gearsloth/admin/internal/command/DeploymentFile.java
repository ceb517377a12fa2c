package org.gearsloth.admin.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gearsloth.admin.internal.query.FunctionNames;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.ledger.Declared;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskOptions;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Spelling;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Reads and writes the file that {@code apply} takes. A mistake names the file and the line. */
final class DeploymentFile {
    static final String FUNCTIONS = "functions";
    static final String SCHEDULES = "schedules";

    private static final String DEFAULT = "default";
    private static final String OPTIONS = "gearsloth";
    private static final String COMMENT = "README";
    private static final Pattern NAMED_FIELD = Pattern.compile("^\"(?:[a-z_]+\\.)*([a-z_0-9]+)\"");

    /** Short names are a slip away from too many of a user's own. */
    private static final int SHORTEST_SUGGESTED = 5;

    private record Member(String name, Json key, Json value) {}

    final Map<String, Policy> policies = new TreeMap<>();
    final Map<String, TaskFields> series = new TreeMap<>();
    final List<String> warnings = new ArrayList<>();

    private final String file;
    private final byte[] text;
    private final Clock clock;

    /** Checks the whole text, and throws {@link ConfigException} at its first mistake. */
    DeploymentFile(String file, String content, Clock clock) {
        this.file = file;
        this.clock = clock;
        // It says where a syntax error is, as for a configuration file.
        Options.parse(file, content);
        text = content.replace("\r\n", "\n").replace('\r', '\n').getBytes(UTF_8);
        for (Member section : known(Json.parse(text), "the file", Set.of(DEFAULT, FUNCTIONS, SCHEDULES))) {
            if (section.name.equals(DEFAULT)) {
                readDefaultPolicy(section);
                continue;
            }
            for (Member member : members(section.value, "\"" + section.name + "\"")) {
                if (section.name.equals(FUNCTIONS)) {
                    readPolicy(member);
                } else {
                    readSchedule(member);
                }
            }
        }
    }

    /** Prints a file of one section, with a line for each member. */
    static void print(String section, Map<String, Json> members, Terminal terminal) {
        print(null, section, members, terminal);
    }

    /** Prints a file of policies. The default one is printed only if there is one. */
    static void printPolicies(Map<String, Policy> policies, Terminal terminal) {
        Map<String, Json> settings = new LinkedHashMap<>();
        policies.forEach((function, policy) -> settings.put(function, Declared.settings(policy)));
        Json fallback = settings.remove(FunctionPolicies.DEFAULT);
        print(fallback, FUNCTIONS, settings, terminal);
    }

    private static void print(
            @Nullable Json defaultPolicy, String section, Map<String, Json> members, Terminal terminal) {
        StringWriter text = new StringWriter();
        try (JsonWriter json = new JsonWriter(text)) {
            json.setIndent("  ");
            json.beginObject();
            if (defaultPolicy != null) {
                json.name(DEFAULT).jsonValue(new String(defaultPolicy.utf8(), UTF_8));
            }
            json.name(section).beginObject();
            for (Map.Entry<String, Json> member : members.entrySet()) {
                json.name(member.getKey())
                        .jsonValue(new String(member.getValue().utf8(), UTF_8));
            }
            json.endObject().endObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        text.toString().lines().forEach(terminal::line);
    }

    private void readPolicy(Member function) {
        if (isComment(function)) {
            return;
        }
        String what = "the policy of " + function.key.excerpt();
        try {
            FunctionNames.check(function.name);
            policies.put(function.name, policy(function.value, what));
        } catch (BadInputException | UsageException e) {
            throw refusal(function, what, e);
        }
    }

    private void readDefaultPolicy(Member section) {
        String what = "the default policy";
        try {
            Policy policy = policy(section.value, what);
            policy.checkFor(FunctionPolicies.DEFAULT);
            policies.put(FunctionPolicies.DEFAULT, policy);
        } catch (BadInputException e) {
            throw refusal(section, what, e);
        }
    }

    private Policy policy(Json object, String what) {
        List<Member> settings = known(object, what, Policy.NAMES);
        checkBackoff(settings);
        JsonBuilder json = new JsonBuilder();
        settings.forEach(setting -> json.putValue(setting.name, setting.value));
        return Policy.parse(Json.parse(json.toBytes()));
    }

    private void readSchedule(Member schedule) {
        if (isComment(schedule)) {
            return;
        }
        String what = "the schedule " + schedule.key.excerpt();
        List<String> doubts = new ArrayList<>();
        for (Member field : members(schedule.value, what)) {
            if (field.name.equals(OPTIONS)) {
                checkBackoff(known(field.value, "\"" + OPTIONS + "\" of " + what, TaskOptions.NAMES));
            } else if (!TaskFields.NAMES.contains(field.name)) {
                doubt(field)
                        .ifPresent(advice -> doubts.add(place(field.key) + field.key.excerpt() + " in " + what
                                + " is taken as your own field, and changes nothing; " + advice));
            }
        }
        try {
            TaskFields task = Declared.series(schedule.name, Json.parse(schedule.value.utf8()));
            task.firstDue(clock.millis(), clock.getZone());
            series.put(schedule.name, task);
            warnings.addAll(doubts);
            task.warnings().forEach(warning -> warnings.add(place(schedule.key) + "in " + what + ": " + warning));
        } catch (BadInputException e) {
            ConfigException refusal = refusal(schedule, what, e);
            // A mistyped field is the likely cause of one that is missing.
            throw doubts.isEmpty() ? refusal : new ConfigException(refusal.getMessage() + ". " + doubts.get(0), e);
        }
    }

    private static Optional<String> doubt(Member field) {
        if (TaskOptions.NAMES.contains(field.name)) {
            return Optional.of("an option goes in \"" + OPTIONS + "\"");
        }
        return Spelling.likeliest(field.name, TaskFields.NAMES)
                .filter(known -> known.length() >= SHORTEST_SUGGESTED && Spelling.isSlip(field.name, known))
                .map(known -> "the nearest known key is \"" + known + "\"");
    }

    /** Anywhere else it is a name like any other. */
    private static boolean isComment(Member member) {
        return member.name.equals(COMMENT) && member.value.kind() != Json.Kind.OBJECT;
    }

    private void checkBackoff(List<Member> options) {
        options.stream()
                .filter(option -> option.name.equals("backoff") && option.value.kind() == Json.Kind.OBJECT)
                .forEach(backoff -> known(backoff.value, "\"backoff\"", Set.of("factor", "max")));
    }

    private List<Member> known(Json object, String what, Set<String> names) {
        List<Member> members = members(object, what).stream()
                .filter(member -> !member.name.equals(COMMENT))
                .toList();
        for (Member member : members) {
            if (!names.contains(member.name)) {
                throw new ConfigException(place(member.key) + "unknown key " + member.key.excerpt() + " in " + what
                        + "; the nearest known key is \""
                        + Spelling.likeliest(member.name, names).orElseThrow() + "\"");
            }
        }
        return members;
    }

    /** Leaves out those that are null. */
    private List<Member> members(Json object, String what) {
        // PHP writes an empty map as [].
        if (object.kind() == Json.Kind.ARRAY && object.utf8().length == 2) {
            return List.of();
        }
        if (object.kind() != Json.Kind.OBJECT) {
            throw new ConfigException(place(object) + what + " must be a JSON object, not " + object.excerpt());
        }
        Map<String, Member> members = new LinkedHashMap<>();
        object.forEachMember((key, value) -> {
            Member first = members.put(key.text(), new Member(key.text(), key, value));
            if (first != null) {
                throw new ConfigException(
                        place(key) + key.excerpt() + " is in " + what + " twice, first on line " + line(first.key));
            }
        });
        return members.values().stream()
                .filter(member -> member.value.kind() != Json.Kind.NULL)
                .toList();
    }

    /** A refusal starts with its field, if it has one, which gives the line. */
    private ConfigException refusal(Member owner, String what, RuntimeException cause) {
        Matcher field = NAMED_FIELD.matcher(String.valueOf(cause.getMessage()));
        Json at = field.find() ? find(owner.value, field.group(1)).orElse(owner.key) : owner.key;
        return new ConfigException(place(at) + "in " + what + ": " + cause.getMessage(), cause);
    }

    private static Optional<Json> find(Json object, String name) {
        List<Json> found = new ArrayList<>();
        if (object.kind() == Json.Kind.OBJECT) {
            object.forEachMember((key, value) -> {
                if (key.text().equals(name)) {
                    found.add(key);
                } else if (key.text().equals(OPTIONS) || key.text().equals("backoff")) {
                    find(value, name).ifPresent(found::add);
                }
            });
        }
        return found.stream().findFirst();
    }

    private String place(Json at) {
        return file + ": line " + line(at) + ": ";
    }

    private long line(Json at) {
        return 1 + IntStream.range(0, at.offset()).filter(i -> text[i] == '\n').count();
    }
}
