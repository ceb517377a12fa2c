package org.gearsloth.config.internal;

import java.util.stream.Stream;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.time.Lengths;

/** Reads settings in the looser forms that people write, and that Gearsloth 0.3 took. */
public final class Lenient {
    private static final String UNIT = "(?s).*\\d\\h*[A-Za-z]+\\h*";

    private Lenient() {}

    /** Leaves out those of the keys that hold {@code ""} or {@code false}, which to 0.3 were absent. */
    public static Options withoutBlanks(Options options, String... keys) {
        return options.without(
                Stream.of(keys).filter(key -> isBlank(options, key)).toArray(String[]::new));
    }

    /**
     * Reads a length of time as milliseconds. A blank is absent.
     *
     * @param unitMillis what a bare number counts: 1000 for seconds
     */
    public static long millis(Options options, String key, long unitMillis, long fallback, long maxMillis) {
        if (!options.has(key) || isBlank(options, key)) {
            return fallback;
        }
        String text = options.text(key, "");
        if (!text.matches(UNIT)) {
            return Math.round(options.number(key, 0, 0, (double) maxMillis / unitMillis) * unitMillis);
        }
        String path = options.child(key).path();
        try {
            long millis = Lengths.parse(text);
            if (millis > maxMillis) {
                throw new ConfigException(path + " must be at most " + Lengths.format(maxMillis));
            }
            return millis;
        } catch (BadInputException e) {
            throw new ConfigException(path + " " + e.getMessage(), e);
        }
    }

    private static boolean isBlank(Options options, String key) {
        try {
            return options.text(key, "absent").isEmpty();
        } catch (ConfigException notText) {
            try {
                return !options.flag(key, true);
            } catch (ConfigException notBoolean) {
                return false;
            }
        }
    }
}
