package org.gearsloth.task.internal.input;

/** Reads the numbers that people type. */
public final class Decimals {
    private Decimals() {}

    /** Returns NaN for anything but a decimal number. */
    public static double parse(String text) {
        // Java would also read "NaN", "0x1p3" and "5d".
        for (int i = 0; i < text.length(); i++) {
            if ("0123456789+-.eE".indexOf(text.charAt(i)) < 0) {
                return Double.NaN;
            }
        }
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }
}
