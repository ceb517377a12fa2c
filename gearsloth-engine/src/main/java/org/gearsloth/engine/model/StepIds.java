package org.gearsloth.engine.model;

import org.gearsloth.task.internal.TaskIds;

/**
 * The ids of one workflow's steps and saved results. They start with the same prefix, followed by the step's position,
 * so the index of ids finds them and a workflow needs no list of its steps.
 */
public record StepIds(String prefix) {
    /** Enough for the 10,000 steps that a workflow may have. */
    private static final int POSITION_DIGITS = 4;

    /** The prefix is made as a task's id is. */
    private static final int PREFIX_CHARS = 26;

    private static final int SUFFIX_CHARS = 6;

    /** The id of a step when it is first started. */
    public String step(int position) {
        String digits = Integer.toString(position);
        return prefix + "0".repeat(Math.max(0, POSITION_DIGITS - digits.length())) + digits;
    }

    /** The id of the row that holds a step's result. */
    public String result(int position) {
        return step(position) + 'v';
    }

    /** The id of the row that holds the steps which a worker added. */
    public String addedSteps() {
        return prefix + 'v';
    }

    /** Whether an id is that of a saved result or of the added steps. */
    public boolean isOfSavedRow(String id) {
        int position = positionOf(id);
        return id.equals(position < 0 ? addedSteps() : result(position));
    }

    /** Returns the position of the step that an id of this workflow belongs to, or -1. */
    public int positionOf(String id) {
        int end = prefix.length() + POSITION_DIGITS;
        return id.length() >= end
                        && id.startsWith(prefix)
                        && id.substring(prefix.length(), end).chars().allMatch(Character::isDigit)
                ? Integer.parseInt(id, prefix.length(), end, 10)
                : -1;
    }

    /** Finds a workflow's ids from the id of one of its steps or saved rows. */
    public static StepIds around(String id) {
        return new StepIds(id.substring(0, Math.min(id.length(), PREFIX_CHARS)));
    }

    /**
     * The id under which a step or an occurrence runs again. It keeps the start of the old id, by which its owner finds
     * it, and ends like {@code freshId}.
     */
    public static String again(String id, String freshId) {
        int suffix = id.length() - SUFFIX_CHARS - 1;
        String start = suffix >= freshId.length() && id.charAt(suffix) == 'r' ? id.substring(0, suffix) : id;
        String next = start + 'r' + freshId.substring(freshId.length() - SUFFIX_CHARS);
        return next.length() <= TaskIds.MAX_BYTES ? next : freshId;
    }
}
