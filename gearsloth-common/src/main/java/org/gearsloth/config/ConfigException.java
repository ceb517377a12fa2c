package org.gearsloth.config;

/** A setting or a configuration file that cannot be used. The message is for the operator, and holds no password. */
public class ConfigException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /**
     * Refuses a setting.
     *
     * @param message which setting, and what is wrong with it
     */
    public ConfigException(String message) {
        super(message);
    }

    /**
     * Refuses a setting because of another failure.
     *
     * @param message which setting, and what is wrong with it
     * @param cause the failure behind it
     */
    public ConfigException(String message, Throwable cause) {
        super(message, cause);
    }
}
