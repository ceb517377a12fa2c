package org.gearsloth.task.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import org.gearsloth.task.internal.cron.Cron;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Decimals;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** A task's JSON with its fields read and checked. The payload and the time are read only when asked for. */
public final class TaskFields {
    public static final long DEFAULT_LEASE_MILLIS = 1_000_000;
    public static final int MAX_FUNCTION_BYTES = 512;

    /** The fields that are Gearsloth's own. */
    public static final Set<String> NAMES = Set.of(
            "func_name",
            "func_name_base64",
            "payload",
            "payload_base64",
            "at",
            "after",
            "controller",
            "runner_retry_timeout",
            "runner_retry_count",
            "retry_count",
            "gearsloth",
            "id",
            "first_run");

    private final Json json;
    private final Fields fields;
    private final byte[] function;
    private final String functionName;
    private final @Nullable String controller;
    private final long leaseMillis;
    private final int maxDeliveries;
    private final boolean hasMaxDeliveries;
    private final int retries;
    private final @Nullable Fields optionFields;
    private final TaskOptions options;

    public TaskFields(Json json) {
        this.json = json;
        fields = Fields.of(json, NAMES);
        ignoreBlanks(fields);
        byte[] encoded = base64(fields, "func_name_base64");
        byte[] name = encoded != null ? checkedName(fields, "func_name_base64", encoded) : name(fields, "func_name");
        if (name == null) {
            throw new BadInputException("A task needs \"func_name\" or \"func_name_base64\"");
        }
        function = name;
        functionName = printableName(new String(name, UTF_8));
        byte[] controllerName = name(fields, "controller");
        controller = controllerName == null ? null : new String(controllerName, UTF_8);
        retries = fields.count("retry_count");
        Fields own = TaskOptions.fieldsOf(fields);
        optionFields = own;
        options = TaskOptions.of(own);
        leaseMillis = timeout(own);
        maxDeliveries = deliveries(own);
        hasMaxDeliveries = fields.get("runner_retry_count") != null || (own != null && own.get("deliveries") != null);
    }

    public static TaskFields parse(byte[] json) {
        return new TaskFields(Json.parse(json));
    }

    public Json json() {
        return json;
    }

    public Fields fields() {
        return fields;
    }

    public byte[] function() {
        return function;
    }

    /** The function's name as stores and operators see it. */
    public String functionName() {
        return functionName;
    }

    /** Bytes that are not UTF-8 become one character each, so that a name never outgrows its column. */
    public static String printableName(String decoded) {
        return decoded.replace('\uFFFD', '?');
    }

    public byte[] payload() {
        byte[] encoded = base64(fields, "payload_base64");
        Json plain = fields.getEvenIfNull("payload");
        return encoded != null ? encoded : plain != null ? plain.utf8() : new byte[0];
    }

    public boolean hasPayload() {
        return fields.getEvenIfNull("payload") != null || fields.get("payload_base64") != null;
    }

    /** Throws if {@link #payload} would. */
    public void checkPayload() {
        base64(fields, "payload_base64");
    }

    /** Checks what is read only on demand, and returns when a task submitted now falls due. That may be past. */
    public long firstDue(long now, ZoneId zone) {
        checkPayload();
        Steps.checkParts(this, now, zone);
        long at = fields.time(now, zone);
        if (!(options.recurrence() instanceof Cron cron)) {
            return at;
        }
        return cron.next(Math.max(at, now) - 1)
                .orElseThrow(() -> new BadInputException("The \"cron\" schedule never fires after the task's start"));
    }

    /** Says what was understood, for each thing that is allowed but is likely a mistake. Cheap for a plain task. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(0);
        Json at = fields.get("after") == null ? fields.get("at") : null;
        if (at != null && at.kind() == Json.Kind.STRING) {
            Dates.doubt(at.text()).ifPresent(warnings::add);
        }
        if (options.recurrence() instanceof Cron cron) {
            warnings.addAll(cron.warnings());
        }
        Json own = fields.get("gearsloth");
        if (own != null && own.kind() == Json.Kind.STRING && own.excerpt().startsWith("\"{")) {
            warnings.add("The field \"gearsloth\" is a string, so it was taken as your own and changes nothing;"
                    + " options go in an object");
        }
        if (fields.hasOthers() && at == null && fields.get("after") == null && options.recurrence() == null) {
            StrayFields.warn(json, warnings);
        }
        return warnings;
    }

    public @Nullable String controller() {
        return controller;
    }

    /** The task's own {@code runner_retry_timeout} if it is positive, else {@code fallback}. */
    public long leaseMillis(long fallback) {
        return leaseMillis > 0 ? leaseMillis : fallback;
    }

    /** {@code runner_retry_count}, or 0 for no limit. */
    public int maxDeliveries() {
        return maxDeliveries;
    }

    /** Whether the task gives {@code runner_retry_count}, which then wins over a policy even if it is 0. */
    public boolean hasMaxDeliveries() {
        return hasMaxDeliveries;
    }

    public int retries() {
        return retries;
    }

    public TaskOptions options() {
        return options;
    }

    /** An option as it was written, or null if the task does not give it. */
    @Nullable
    Json writtenOption(String name) {
        return optionFields == null ? null : optionFields.get(name);
    }

    /** Returns the task's options less some, or null if it has none of those. */
    public @Nullable Json optionsWithout(Set<String> names) {
        return optionFields == null || names.stream().allMatch(name -> writtenOption(name) == null)
                ? null
                : Json.parse(new JsonBuilder()
                        .putAll(requireNonNull(fields.get("gearsloth")), names::contains)
                        .toBytes());
    }

    /** One occurrence of this recurring task: a task that does not recur, and leaves the key to the series. */
    public TaskFields occurrence() {
        JsonBuilder kept =
                new JsonBuilder().putAll(requireNonNull(fields.get("gearsloth")), TaskOptions.OF_SERIES::contains);
        return parse(new JsonBuilder(json.size())
                .putAll(json, "gearsloth"::equals)
                .putJson("gearsloth", kept.toString())
                .toBytes());
    }

    private long timeout(@Nullable Fields own) {
        long millis = fields.millis("runner_retry_timeout");
        return own == null
                ? millis
                : agreed(own, "timeout", own.positiveMillis("timeout"), "runner_retry_timeout", millis);
    }

    private int deliveries(@Nullable Fields own) {
        int count = fields.count("runner_retry_count");
        if (own != null && own.get("deliveries") != null && own.count("deliveries") == 0) {
            throw own.invalid("deliveries", "must be a whole number of at least 1, such as 5");
        }
        return own == null
                ? count
                : (int) agreed(own, "deliveries", own.count("deliveries"), "runner_retry_count", count);
    }

    /** Returns the value of a setting that has two names: an option, and the field that it had in 0.3. */
    private long agreed(Fields own, String option, long value, String field, long fieldValue) {
        if (own.get(option) == null) {
            return fieldValue;
        }
        if (fields.get(field) != null && fieldValue != value) {
            throw own.invalid(option, "differs from \"" + field + "\", which means the same; give only one of them");
        }
        return value;
    }

    /** 0.3 went by JavaScript's truth, and so ran tasks with these as if they were absent. */
    private static void ignoreBlanks(Fields fields) {
        fields.ignoreIf("at", Json::isFalse);
        fields.ignoreIf("after", Json::isBlank);
        fields.ignoreIf(
                "controller",
                value -> value.isBlank() || (value.kind() == Json.Kind.NUMBER && Decimals.parse(value.text()) == 0));
        fields.ignoreIf("runner_retry_timeout", Json::isBlank);
        fields.ignoreIf("runner_retry_count", Json::isBlank);
        fields.ignoreIf("retry_count", Json::isBlank);
    }

    private static byte @Nullable [] name(Fields fields, String field) {
        Json name = fields.string(field);
        return name == null ? null : checkedName(fields, field, name.utf8());
    }

    private static byte[] checkedName(Fields fields, String field, byte[] name) {
        if (name.length == 0 || name.length > MAX_FUNCTION_BYTES) {
            throw fields.invalid(field, "must have 1 to " + MAX_FUNCTION_BYTES + " bytes");
        }
        for (byte b : name) {
            if (b == 0) {
                throw fields.invalid(field, "cannot contain NUL");
            }
        }
        return name;
    }

    private static byte @Nullable [] base64(Fields fields, String field) {
        Json encoded = fields.string(field);
        if (encoded == null) {
            return null;
        }
        byte[] text = encoded.utf8();
        int length = 0;
        for (byte b : text) {
            if (!Json.isSpace(b)) {
                text[length++] = b == '-' ? (byte) '+' : b == '_' ? (byte) '/' : b;
            }
        }
        while (length > 0 && text[length - 1] == '=') {
            length--;
        }
        try {
            ByteBuffer decoded = Base64.getDecoder().decode(ByteBuffer.wrap(text, 0, length));
            return decoded.remaining() == decoded.capacity()
                    ? decoded.array()
                    : Arrays.copyOf(decoded.array(), decoded.remaining());
        } catch (IllegalArgumentException e) {
            throw fields.invalid(field, "is not Base64");
        }
    }
}
