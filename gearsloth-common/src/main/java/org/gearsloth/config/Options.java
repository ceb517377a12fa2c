package org.gearsloth.config;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.gearsloth.config.JsonTree.Numeral;
import org.gearsloth.task.internal.input.Spelling;
import org.tinylog.Logger;

/**
 * An immutable view of one JSON value of the configuration, such as an adapter's {@code dbopt}.
 *
 * <p>A key whose value is {@code null} is absent. Numbers and booleans may be written as strings, with spaces around
 * them. A value of the wrong type, or a key looked up in something that is not an object, throws a {@link
 * ConfigException} that names the path. No message shows a password or a URL.
 */
public final class Options {
    private static final int LONGEST_NUMBER = 100;
    private static final Pattern SECRET = Pattern.compile("(?i)pass|pwd|secret|token|key|url|uri");
    private static final Pattern SHOWABLE = Pattern.compile("[\\w .,+<>/$%{}-]{0,40}");

    private final String path;
    private final Object value;

    private Options(String path, Object value) {
        this.path = path;
        this.value = value == JsonTree.Null.NULL ? Map.of() : value;
    }

    /**
     * Reads strict JSON.
     *
     * @param name what messages call the value, such as {@code dbopt}
     * @param json the text of one JSON value
     * @return a view of it
     * @throws ConfigException with the line and column, if the text is not JSON
     */
    public static Options parse(String name, String json) {
        return new Options(name, JsonTree.parse(name, json));
    }

    /** {@return where this value is, for messages: {@code dbopt.master} or {@code dbopt[0]}} */
    public String path() {
        return path;
    }

    /**
     * {@return whether the key is present, and not null}
     *
     * @param key a key of this object
     */
    public boolean has(String key) {
        return members().containsKey(key);
    }

    /**
     * {@return whether the key holds a JSON object}
     *
     * @param key a key of this object
     */
    public boolean isObject(String key) {
        return members().get(key) instanceof Map;
    }

    /**
     * {@return a string exactly as given, or a number as it was written}
     *
     * @param key a key of this object
     * @param fallback the result if the key is absent
     */
    public String text(String key, String fallback) {
        return text(key).orElse(fallback);
    }

    /**
     * {@return a string exactly as given, or a number as it was written; empty if the key is absent}
     *
     * @param key a key of this object
     */
    public Optional<String> text(String key) {
        return has(key) ? Optional.of(child(key).asText()) : Optional.empty();
    }

    /**
     * {@return a whole number}
     *
     * @param key a key of this object
     * @param fallback the result if the key is absent; it need not be in range
     * @param min the least value allowed
     * @param max the greatest value allowed
     */
    public long integer(String key, long fallback, long min, long max) {
        if (!has(key)) {
            return fallback;
        }
        Options member = child(key);
        return member.asDecimal()
                .filter(n -> n.compareTo(BigDecimal.valueOf(min)) >= 0 && n.compareTo(BigDecimal.valueOf(max)) <= 0)
                .filter(n -> n.stripTrailingZeros().scale() <= 0)
                .orElseThrow(() -> member.mustBe("a whole number from " + min + " to " + max, member.shown()))
                .longValue();
    }

    /**
     * {@return a finite number, which may have a fraction}
     *
     * @param key a key of this object
     * @param fallback the result if the key is absent; it need not be in range
     * @param min the least value allowed
     * @param max the greatest value allowed
     */
    public double number(String key, double fallback, double min, double max) {
        if (!has(key)) {
            return fallback;
        }
        Options member = child(key);
        return member.asDecimal()
                .map(BigDecimal::doubleValue)
                .filter(n -> Double.isFinite(n) && n >= min && n <= max)
                .orElseThrow(() -> member.mustBe("a number from " + plain(min) + " to " + plain(max), member.shown()));
    }

    /**
     * {@return a boolean}
     *
     * @param key a key of this object
     * @param fallback the result if the key is absent
     */
    public boolean flag(String key, boolean fallback) {
        if (!has(key)) {
            return fallback;
        }
        Options member = child(key);
        if (member.value instanceof Boolean flag) {
            return flag;
        }
        String word = member.value instanceof String text ? trim(text) : "";
        if (!word.equalsIgnoreCase("true") && !word.equalsIgnoreCase("false")) {
            throw member.mustBe("true or false", member.shown());
        }
        return word.equalsIgnoreCase("true");
    }

    /**
     * {@return the value under a key, whatever its type, or an empty object if the key is absent}
     *
     * @param key a key of this object
     */
    public Options child(String key) {
        Object member = members().get(key);
        return new Options(pathTo(key), member == null ? Map.of() : member);
    }

    /** {@return the elements of this array, or else this one value} */
    public List<Options> list() {
        if (!(value instanceof List<?> elements)) {
            return List.of(this);
        }
        List<Options> views = new ArrayList<>();
        for (Object element : elements) {
            Options view = new Options(path + "[" + views.size() + "]", element);
            if (element == JsonTree.Null.NULL) {
                throw new ConfigException(view.path + " must not be null");
            }
            views.add(view);
        }
        return List.copyOf(views);
    }

    /**
     * {@return one string or a list of them, as a list; empty if the key is absent}
     *
     * @param key a key of this object
     */
    public List<String> texts(String key) {
        return has(key) ? child(key).list().stream().map(Options::asText).toList() : List.of();
    }

    /**
     * {@return this object, at the same path, less some keys}
     *
     * @param keys the keys to leave out
     */
    public Options without(String... keys) {
        Map<?, ?> rest = new LinkedHashMap<>(members());
        for (String key : keys) {
            rest.remove(key);
        }
        return new Options(path, rest);
    }

    /**
     * Logs a warning for each other key of this object, with the nearest known one. {@code README} is always allowed.
     *
     * @param knownKeys the keys that have a meaning
     */
    public void warnUnknown(String... knownKeys) {
        for (String warning : unknown(List.of(knownKeys))) {
            Logger.warn("{}", warning);
        }
    }

    /** {@return the path alone, since any value may be a secret} */
    @Override
    public String toString() {
        return "Options[" + path + "]";
    }

    List<String> unknown(List<String> known) {
        return members().keySet().stream()
                .map(String::valueOf)
                .filter(key -> !key.equals("README") && !known.contains(key))
                .map(key -> "Ignoring the unknown configuration key \"" + pathTo(key) + "\""
                        + Spelling.nearest(key, known)
                                .map(nearest -> "; the nearest known key is \"" + nearest + "\"")
                                .orElse(""))
                .toList();
    }

    private Map<?, ?> members() {
        if (value instanceof Map<?, ?> members) {
            return members;
        }
        throw mustBe("a JSON object", kind());
    }

    private String asText() {
        return written().orElseThrow(() -> mustBe("a string", kind()));
    }

    private Optional<String> written() {
        if (value instanceof Numeral numeral) {
            return Optional.of(numeral.digits());
        }
        return value instanceof String text ? Optional.of(text) : Optional.empty();
    }

    private Optional<BigDecimal> asDecimal() {
        try {
            return written()
                    .map(Options::trim)
                    .filter(digits -> digits.length() <= LONGEST_NUMBER)
                    .map(BigDecimal::new);
        } catch (NumberFormatException e) {
            return Optional.empty();
        }
    }

    private ConfigException mustBe(String wanted, String found) {
        return new ConfigException(
                (path.isEmpty() ? "the configuration" : path) + " must be " + wanted + ", not " + found);
    }

    /** The value itself where that is safe and short. "Not a string" would mislead, since strings are allowed. */
    private String shown() {
        return written()
                .filter(text ->
                        !SECRET.matcher(path).find() && SHOWABLE.matcher(text).matches())
                .map(text -> value instanceof String ? "\"" + text + "\"" : text)
                .orElseGet(() -> written().isPresent() ? "the value given" : kind());
    }

    private String kind() {
        if (value instanceof Map) {
            return "an object";
        }
        if (value instanceof List) {
            return "a list";
        }
        if (value instanceof Boolean) {
            return "a boolean";
        }
        return value instanceof Numeral ? "a number" : "a string";
    }

    private String pathTo(String key) {
        return path.isEmpty() ? key : path + "." + key;
    }

    /** Pasted text brings no-break spaces, which {@code strip} alone would keep. */
    private static String trim(String text) {
        return text.replace((char) 0xA0, ' ').replace((char) 0x202F, ' ').strip();
    }

    private static String plain(double bound) {
        return Math.abs(bound) < 1e18
                ? BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString()
                : String.valueOf(bound);
    }
}
