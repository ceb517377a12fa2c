package org.gearsloth.embedded;

import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.gearsloth.client.Scheduler;
import org.gearsloth.config.ConfigException;
import org.gearsloth.embedded.internal.DataSources;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.config.Config;
import org.gearsloth.engine.controller.ControllerRole;
import org.gearsloth.engine.controller.Controllers;
import org.gearsloth.engine.daemon.Daemon;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * The roles of {@code gearslothd}, inside an application's own process. They log through {@link System.Logger}, under
 * {@code org.gearsloth}, read no configuration file, and leave signals to the application, which must close them.
 *
 * <pre>{@code
 * Gearsloth gearsloth = Gearsloth.builder().dataSource(dataSource).servers("localhost:4730").start();
 * }</pre>
 */
public final class Gearsloth implements AutoCloseable {
    /** Gathers the settings. Each method changes this builder and returns it. */
    public static final class Builder {
        private List<ServerAddress> servers = List.of();
        private @Nullable DataSource dataSource;
        private String config = "{}";

        private Builder() {}

        /**
         * {@return this builder, with job servers}
         *
         * @param addresses as {@code HOST:PORT}; by default those of the configuration, or {@code localhost:4730}
         */
        public Builder servers(String... addresses) {
            servers = Stream.of(addresses).map(ServerAddress::parse).distinct().toList();
            return this;
        }

        /**
         * {@return this builder, with the application's database in place of the configuration's} The roles keep up to
         * four connections until they are closed, and then give them back as they found them.
         *
         * @param source of SQLite, PostgreSQL, or MySQL or MariaDB through Connector/J; it stays yours to close
         */
        public Builder dataSource(DataSource source) {
            dataSource = source;
            return this;
        }

        /**
         * {@return this builder, with further settings}
         *
         * @param json what a {@code gearsloth.json} would hold, such as the roles to run or the store's {@code history}
         */
        public Builder config(String json) {
            config = json;
            return this;
        }

        /**
         * Sets the database up if need be, and starts the roles. Job servers that are down are waited for.
         *
         * @return the roles at work
         * @throws ConfigException if the settings cannot work
         * @throws StoreException if the database is broken, or the {@code DataSource} gives no connection
         */
        public Gearsloth start() {
            Config settings = Config.parse(config, servers);
            Clock clock = Clock.system(ZoneId.systemDefault());
            DataSource source = dataSource;
            return new Gearsloth(
                    settings.servers(),
                    Daemon.start(
                            settings,
                            Daemon.roles(settings.roles(), () -> new ControllerRole(Controllers.of(settings))),
                            clock,
                            () -> source == null
                                    ? Ledgers.openProbed(settings.db(), settings.dbopt(), clock)
                                    : DataSources.open(source, settings.dbopt(), clock)));
        }
    }

    /** This is the timeout of {@link Scheduler#connect}. */
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);

    private final Daemon daemon;
    private final GearmanClient client;
    private final Scheduler scheduler;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Gearsloth(List<ServerAddress> servers, Daemon daemon) {
        this.daemon = daemon;
        client = GearmanClient.builder().servers(servers).build();
        scheduler = Scheduler.using(client, REQUEST_TIMEOUT);
    }

    /** {@return a builder of all four roles, with the defaults of {@code gearslothd}} */
    public static Builder builder() {
        return new Builder();
    }

    /** {@return a scheduler on the same job servers} It is always the same one, and is closed with the roles. */
    public Scheduler scheduler() {
        return scheduler;
    }

    /**
     * Stops the roles without losing or repeating a task, within ten seconds while the servers answer. Close the
     * application's workers first, so that their last results are recorded.
     */
    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            // The injector is still there to answer the asynchronous submits that this waits for.
            scheduler.close();
            client.close();
            daemon.close();
        }
    }
}
