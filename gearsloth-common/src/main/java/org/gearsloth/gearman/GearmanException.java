package org.gearsloth.gearman;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Why a job or a request had no result. Futures fail with one of the nested classes. */
public abstract sealed class GearmanException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    // The stack would show only the thread that reads the connection.
    private GearmanException(String message, @Nullable Throwable cause) {
        super(message, cause, false, false);
    }

    /** The worker failed the job, or the server dropped it. The message has the worker's last warning. */
    public static final class Failed extends GearmanException {
        private static final long serialVersionUID = 1L;

        Failed(String message) {
            super(message, null);
        }
    }

    /** The worker ended the job with an exception. */
    public static final class Raised extends GearmanException {
        private static final long serialVersionUID = 1L;

        /** The exception as the worker sent it. */
        private final byte[] data;

        Raised(Payload data) {
            super("The worker raised an exception: " + data.excerpt(), null);
            this.data = data.bytes();
        }

        /** {@return the exception as the worker sent it, which need not be text} */
        public byte[] data() {
            return data;
        }
    }

    /** The request's timeout passed. The job may still run. */
    public static final class TimedOut extends GearmanException {
        private static final long serialVersionUID = 1L;

        TimedOut(Duration timeout) {
            super("No result within " + timeout.toMillis() + " ms", null);
        }
    }

    /** The server refused the request. */
    public static final class ServerError extends GearmanException {
        private static final long serialVersionUID = 1L;

        /** The server's name for the error. */
        private final String code;

        ServerError(String code, String text) {
            super("The job server answered " + code + ": " + text, null);
            this.code = code;
        }

        /** {@return the server's name for the error, such as {@code QUEUE_ERROR}} */
        public String code() {
            return code;
        }
    }

    /** There was no connection, or it ended before the answer. */
    public static final class ConnectionLost extends GearmanException {
        private static final long serialVersionUID = 1L;

        /** Whether the request may have reached the server. */
        private final boolean sent;

        ConnectionLost(String message, @Nullable Throwable cause) {
            this(message, cause, true);
        }

        private ConnectionLost(String message, @Nullable Throwable cause, boolean sent) {
            super(message, cause);
            this.sent = sent;
        }

        static ConnectionLost beforeSending(String message, @Nullable Throwable cause) {
            return new ConnectionLost(message, cause, false);
        }

        /** {@return whether the request may have reached the server} If not, it is safe to send again. */
        public boolean wasSent() {
            return sent;
        }
    }
}
