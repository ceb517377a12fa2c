package org.gearsloth.admin.internal.command;

import java.util.List;
import org.gearsloth.admin.internal.check.Words;

/** Shows the likely mistakes in what is submitted, and lets a person stop it. A script goes on. */
final class Warnings {
    private static final int MOST_SHOWN = 10;

    private final Terminal terminal;
    private final boolean yes;
    private long unseen;
    private int shown;

    Warnings(Terminal terminal, boolean yes) {
        this.terminal = terminal;
        this.yes = yes;
    }

    /** {@code place} goes ahead of each. */
    void show(String place, List<String> warnings) {
        for (String warning : warnings) {
            if (shown < MOST_SHOWN) {
                shown++;
                terminal.complain("warning: " + place + warning);
            } else {
                unseen++;
            }
        }
    }

    /** Returns unless there were warnings, and a person says no. */
    void confirm() {
        finish();
        if (shown > 0 && !yes && terminal.isInteractive()) {
            terminal.confirm("Submit anyway?");
        }
    }

    void finish() {
        if (unseen > 0) {
            terminal.complain(Words.count(unseen, "more warning") + " not shown");
            unseen = 0;
        }
    }
}
