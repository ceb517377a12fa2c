package org.gearsloth.bench.report;

import java.time.Duration;
import java.util.Locale;

/** Figures as text, the same in every locale. */
public final class Text {
    private Text() {}

    public static String whole(double figure) {
        return String.format(Locale.ROOT, "%,.0f", figure);
    }

    public static String tenths(double figure) {
        return String.format(Locale.ROOT, "%,.1f", figure);
    }

    public static String times(double factor) {
        return String.format(Locale.ROOT, "%,.2f times", factor);
    }

    public static String millis(Duration time) {
        return whole(time.toNanos() / 1e6) + " ms";
    }

    public static String mebibytes(double size) {
        return tenths(size) + " MiB";
    }

    public static String percent(double share) {
        return tenths(100 * share) + "%";
    }
}
