package org.gearsloth.engine.model;

import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;

/** Names one delivery to a built-in controller. A report must show it, so that a late one is harmless. */
public record Ticket(String id, String token) {
    /** Reads what {@link #unique} gave, with or without a suffix after a tilde. */
    public static Ticket parse(String unique) {
        int colon = unique.lastIndexOf(':');
        if (colon <= 0) {
            throw new BadInputException("Only a runner sends jobs to this function");
        }
        int tilde = unique.indexOf('~', colon);
        return new Ticket(unique.substring(0, colon), unique.substring(colon + 1, tilde < 0 ? unique.length() : tilde));
    }

    /** The unique id of its job. */
    public String unique() {
        return id + ':' + token;
    }

    public Report.News news(Report.Kind kind, long millis) {
        return new Report.News(new TaskRef.ById(id), token, kind, millis);
    }
}
