package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.admin.internal.dashboard.Dashboard;
import org.gearsloth.admin.internal.dashboard.Overview;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.internal.TextFile;
import org.gearsloth.engine.config.Environment;
import org.gearsloth.engine.config.ListenAddress;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.controller.Controllers;
import org.gearsloth.engine.web.Guard;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Serves the dashboard until the process is stopped. */
final class DashboardCommand implements Command {
    private static final String TOKEN_VARIABLE = "GEARSLOTH_DASHBOARD_TOKEN";

    @Parameter(names = "--listen")
    String listen = "4780";

    @Parameter(names = "--token-file")
    @Nullable
    String tokenFile;

    @Parameter(names = "--allow-host")
    String allowedHosts = "";

    @Override
    public String usage() {
        return """
                Usage: gearsloth dashboard [OPTION]...

                Serve the dashboard. Any address but loopback requires a token of at least 16 characters, from
                --token-file or from GEARSLOTH_DASHBOARD_TOKEN, to which _FILE may be added.

                Options:
                      --listen [HOST:]PORT   where to listen; the default is 127.0.0.1:4780
                      --token-file FILE      require the token that this file holds
                      --allow-host NAMES     the host names that browsers use for it, with commas between
                """;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        InetSocketAddress address = address();
        String token = token();
        if (token == null && Guard.needsToken(address)) {
            throw new UsageException(
                    "listening on " + listen + " requires a token; give --token-file or set " + TOKEN_VARIABLE);
        }
        checkDatabase(session);
        Guard guard = new Guard(List.of((address.getHostString() + "," + allowedHosts).split(",")), token);
        Overview overview = new Overview(
                session.databases(), session.client(), Controllers.defaultFunction(session.config()), session.clock);
        try {
            Dashboard.start(address, guard, overview, session.databases(), session.clock);
        } catch (IOException e) {
            throw Exit.FAILED.because("cannot listen on " + listen + ": " + e.getMessage());
        }
        String url =
                "http://" + new ServerAddress(address.getAddress().getHostAddress(), address.getPort(), null) + "/";
        // The JVM would report a requested stop as a failure, 143.
        Runtime.getRuntime()
                .addShutdownHook(new Thread(() -> Runtime.getRuntime().halt(0)));
        session.answer(new JsonBuilder().put("url", url), "The dashboard is at " + url);
        session.terminal.flush();
        return new CompletableFuture<Exit>().join();
    }

    /** A database that is down is when the dashboard is wanted most. One that is set up wrongly is an error. */
    private static void checkDatabase(Session session) {
        try {
            session.ledger().check();
        } catch (StoreException e) {
            if (e.kind() == StoreException.Kind.BROKEN) {
                throw e;
            }
            session.terminal.complain("warning: " + e.getMessage());
        }
    }

    private InetSocketAddress address() {
        try {
            return ListenAddress.parse("--listen", listen);
        } catch (ConfigException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
    }

    /** Never a flag's value, which other users of the machine could read. */
    private @Nullable String token() {
        Optional<String> token = (tokenFile != null
                        ? Optional.of(TextFile.readValue(TextFile.path(tokenFile)))
                        : new Environment(System.getenv()).value(TOKEN_VARIABLE))
                .map(String::strip);
        if (token.isPresent() && !Guard.isToken(token.get())) {
            throw new UsageException("the token must be " + Guard.TOKEN_RULE);
        }
        return token.orElse(null);
    }
}
