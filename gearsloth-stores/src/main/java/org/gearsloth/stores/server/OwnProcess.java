package org.gearsloth.stores.server;

import org.tinylog.Logger;

/** Spares a process of our own what the libraries would start in it. An application's JVM is left as it is. */
public final class OwnProcess {
    /** The launchers set this property. */
    private static final boolean IS_OURS = System.getProperty("gearsloth.home") != null;

    private static final String JMX_BUILDER = "javax.management.builder.initial";

    private OwnProcess() {}

    /** The pool closes its connections, so MySQL's driver needs no thread that looks for lost ones. */
    public static void preventMysqlCleanupThread() {
        if (IS_OURS) {
            System.getProperties().putIfAbsent("com.mysql.cj.disableAbandonedConnectionCleanup", "true");
        }
    }

    /**
     * DBCP starts the JVM's JMX server even when told not to use it, which slows the start and costs a few MiB. So its
     * classes are initialized while no such server can be made. Anyone else can still start one later.
     */
    static void preventDbcpJmx() {
        if (!IS_OURS || System.getProperties().putIfAbsent(JMX_BUILDER, "none") != null) {
            return;
        }
        try {
            Class.forName("org.apache.commons.dbcp2.PoolableConnection");
            Class.forName("org.apache.commons.dbcp2.ObjectNameWrapper");
        } catch (ClassNotFoundException e) {
            Logger.trace("This DBCP may start JMX: it has no {}", e.getMessage());
        } finally {
            System.clearProperty(JMX_BUILDER);
        }
    }
}
