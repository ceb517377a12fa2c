package org.gearsloth.config;

import java.io.EOFException;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Puts a Gson failure into an operator's words. It never quotes the text, which may hold a password. */
final class SyntaxError {
    private static final Pattern PLACE = Pattern.compile(" at line (\\d+) column (\\d+)");

    private SyntaxError() {}

    static String describe(String text, IOException failure) {
        if (text.isBlank()) {
            return "line 1, column 1: it is empty; expected JSON such as {}";
        }
        if (failure instanceof EOFException) {
            return at(text, text.stripTrailing().length(), "the JSON ends too soon; is a closing } or ] missing?");
        }
        String message = String.valueOf(failure.getMessage());
        int stop = offset(text, message);
        int last = Math.max(0, stop - 1);
        if (message.startsWith("Nesting limit")) {
            return at(text, last, "objects and lists are nested too deeply");
        }
        if (message.startsWith("Unescaped control") || message.startsWith("Unterminated string")) {
            return at(text, last, "a string lacks its closing quote, or holds a raw tab or line break");
        }
        if (message.contains("scape")) {
            return at(text, last, "a string has a bad escape; write a backslash as \\\\");
        }
        // Gson stops before a bare word in a value's place, and after any other character that it refuses.
        boolean bareWord = stop < text.length()
                && (message.startsWith("Use JsonReader") || message.startsWith("Expected value"))
                && (stop == 0 || ":[, \t\n".indexOf(text.charAt(last)) >= 0);
        int culprit = bareWord ? stop : last;
        return at(text, culprit, cause(text, culprit, message));
    }

    private static String cause(String text, int culprit, String message) {
        char found = text.charAt(culprit);
        if (found == '/' || found == '#') {
            return "JSON has no comments; put notes under a \"README\" key";
        }
        if (found == '\'' || Character.getType(found) == Character.INITIAL_QUOTE_PUNCTUATION) {
            return "keys and strings need plain double quotes";
        }
        if (found > ' ' && (Character.isSpaceChar(found) || Character.getType(found) == Character.FORMAT)) {
            return "there is an invisible character here, such as a no-break space; delete it";
        }
        if ((found == '}' || found == ']')
                && text.substring(0, culprit).stripTrailing().endsWith(",")) {
            return "a comma must not come before " + found;
        }
        if (message.startsWith("Unterminated")) {
            return "expected a comma or " + (message.startsWith("Unterminated array") ? "]" : "}");
        }
        if (message.startsWith("Expected ':'")) {
            return "expected a colon after the key";
        }
        if (message.startsWith("Expected value")) {
            return "expected a value";
        }
        if (message.startsWith("Expected name")) {
            return "expected a key in double quotes";
        }
        if (found == '-' || (found >= '0' && found <= '9')) {
            return "this number is malformed, misplaced or too long; if it is text, put it in double quotes";
        }
        return "unexpected text; JSON is one value, with its keys and strings in double quotes";
    }

    private static int offset(String text, String message) {
        Matcher place = PLACE.matcher(message);
        if (!place.find()) {
            return text.length();
        }
        int start = 0;
        for (int line = Integer.parseInt(place.group(1)); line > 1; line--) {
            start = text.indexOf('\n', start) + 1;
        }
        return Math.max(0, Math.min(text.length(), start + Integer.parseInt(place.group(2)) - 1));
    }

    private static String at(String text, int offset, String cause) {
        long line = 1 + text.chars().limit(offset).filter(c -> c == '\n').count();
        int column = 1 + text.codePointCount(text.lastIndexOf('\n', offset - 1) + 1, offset);
        return "line " + line + ", column " + column + ": " + cause;
    }
}
