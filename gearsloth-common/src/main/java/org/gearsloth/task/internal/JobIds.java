package org.gearsloth.task.internal;

/** The unique id of a worker's job, {@code TASK:DELIVERY-DUE-NONCE}, which tells the worker what it is running. */
public final class JobIds {
    private static final int MAX_BYTES = 63;

    private JobIds() {}

    /** {@code delivery} is 0 if it is not known. The start of the nonce is left out if there is no room for it. */
    public static String of(String task, int delivery, long due, String nonce) {
        StringBuilder id = new StringBuilder(MAX_BYTES).append(task).append(':');
        id.append(delivery).append('-').append(Math.max(0, due)).append('-');
        if (id.length() + nonce.length() / 4 > MAX_BYTES) {
            id.setLength(task.length() + 1);
        }
        return id.append(nonce, Math.max(0, id.length() + nonce.length() - MAX_BYTES), nonce.length())
                .toString();
    }
}
