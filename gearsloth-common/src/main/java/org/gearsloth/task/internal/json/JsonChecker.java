package org.gearsloth.task.internal.json;

import org.gearsloth.task.internal.input.BadInputException;

/** Checks that bytes are one strict JSON value in UTF-8, without building anything. */
final class JsonChecker {
    private final byte[] in;
    private final int maxDepth;
    private int at;

    private JsonChecker(byte[] in, int from, int maxDepth) {
        this.in = in;
        this.at = from;
        this.maxDepth = maxDepth;
    }

    /** Returns where the value that starts at {@code from} ends. Only white space may follow it. */
    static int check(byte[] in, int from, int maxDepth) {
        JsonChecker checker = new JsonChecker(in, from, maxDepth);
        checker.value(0);
        int end = checker.at;
        checker.at = Json.skipSpace(in, end);
        if (checker.at < in.length) {
            throw checker.expected("the end");
        }
        return end;
    }

    private void value(int depth) {
        switch (peek()) {
            case '{' -> container(depth + 1, '}');
            case '[' -> container(depth + 1, ']');
            case '"' -> string();
            case 't' -> word("true");
            case 'f' -> word("false");
            case 'n' -> word("null");
            default -> number();
        }
    }

    private void container(int depth, char close) {
        if (depth > maxDepth) {
            throw new BadInputException("The JSON is nested deeper than " + Json.MAX_DEPTH + " levels");
        }
        at++;
        if (takeToken(close)) {
            return;
        }
        do {
            at = Json.skipSpace(in, at);
            if (close == '}') {
                if (peek() != '"') {
                    throw expected("a name in double quotes");
                }
                string();
                if (!takeToken(':')) {
                    throw expected("a colon");
                }
                at = Json.skipSpace(in, at);
            }
            value(depth);
        } while (takeToken(','));
        if (!takeToken(close)) {
            throw expected("a comma or " + close);
        }
    }

    private void string() {
        at++;
        while (true) {
            while (at < in.length && in[at] >= ' ' && in[at] != '"' && in[at] != '\\') {
                at++;
            }
            if (take('"')) {
                return;
            }
            if (take('\\')) {
                escape();
            } else if (peek() >= 0x80) {
                multibyte();
            } else {
                throw expected(
                        at < in.length ? "an escape such as \\n in place of a control character" : "a closing quote");
            }
        }
    }

    private void escape() {
        if (take('u')) {
            for (int i = 0; i < 4; i++, at++) {
                if (Character.digit(peek(), 16) < 0) {
                    throw expected("four hexadecimal digits");
                }
            }
        } else if ("\"\\/bfnrt".indexOf(peek()) >= 0) {
            at++;
        } else {
            throw expected("an escape such as \\n or \\\\");
        }
    }

    /** Refuses overlong forms, surrogates and values past U+10FFFF too. */
    private void multibyte() {
        int lead = peek();
        if (lead < 0xc2 || lead > 0xf4) {
            throw expected("UTF-8 text");
        }
        int low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
        int high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
        at++;
        for (int left = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3; left > 0; left--, at++) {
            if (peek() < low || peek() > high) {
                throw expected("UTF-8 text");
            }
            low = 0x80;
            high = 0xbf;
        }
    }

    private void number() {
        take('-');
        if (!take('0')) {
            digits("a value");
        }
        if (take('.')) {
            digits("a digit");
        }
        if (take('e') || take('E')) {
            if (!take('+')) {
                take('-');
            }
            digits("a digit");
        }
    }

    private void digits(String otherwise) {
        int start = at;
        while (peek() >= '0' && peek() <= '9') {
            at++;
        }
        if (at == start) {
            throw expected(otherwise);
        }
    }

    private void word(String word) {
        for (int i = 0; i < word.length(); i++) {
            if (!take(word.charAt(i))) {
                throw expected(word);
            }
        }
    }

    private boolean takeToken(char c) {
        at = Json.skipSpace(in, at);
        return take(c);
    }

    private boolean take(char c) {
        boolean present = peek() == c;
        if (present) {
            at++;
        }
        return present;
    }

    private int peek() {
        return at < in.length ? in[at] & 0xff : -1;
    }

    private BadInputException expected(String what) {
        return new BadInputException(
                "Invalid JSON " + (at < in.length ? "at byte " + (at + 1) : "at its end") + ": expected " + what);
    }
}
