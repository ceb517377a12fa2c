package org.gearsloth.engine.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.mockito.Mockito.mock;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.config.Options;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.RequestLog;
import org.gearsloth.engine.runtime.Stalls;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Servers;
import org.mockito.AdditionalAnswers;

/** A service on a real database, whose ledger a test can make fail. Apostrophes in requests stand for quotes. */
final class ServiceRig implements AutoCloseable {
    /** The end of a request that was refused. */
    static final class Refused extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Refused(Caller.Cause cause, String reason) {
            super(cause + ": " + reason);
        }
    }

    /** A caller that a test can wait for. Cancelling it abandons the request. */
    static class Answer<T> extends CompletableFuture<T> implements Caller<T> {
        @Override
        public void answer(T answer) {
            complete(answer);
        }

        @Override
        public void refuse(Cause cause, String reason) {
            completeExceptionally(new Refused(cause, reason));
        }

        @Override
        public boolean endIfAbandoned() {
            return isCancelled();
        }
    }

    /** The inbox is polled so rarely that only a request can have a row read. */
    private static final String SLOW_POLL = "{\"poll_timeout\":\"1h\",";

    final RequestReader reader = new RequestReader(Clock.systemUTC());
    final Ledger real;
    final Ledger ledger;
    final TaskService service;
    private final String url;

    ServiceRig(String db, Path dir) {
        String dbopt;
        if (db.equals("mysql")) {
            String database = MariaDb.shared().createDatabase();
            dbopt = MariaDb.shared().dbopt(database);
            url = "jdbc:mysql://127.0.0.1:" + MariaDb.shared().port() + "/" + database + "?user=root";
        } else if (db.equals("postgresql")) {
            String database = Postgresql.shared().createDatabase();
            dbopt = Postgresql.shared().dbopt(database);
            url = Postgresql.shared().url(database);
        } else {
            dbopt = new JsonBuilder().put("db_name", dir + "/tasks.sqlite").toString();
            url = "jdbc:sqlite:" + dir + "/tasks.sqlite?busy_timeout=60000";
        }
        real = Ledgers.open(db, Options.parse("dbopt", SLOW_POLL + dbopt.substring(1)), Clock.systemUTC(), true);
        real.check();
        ledger = mock(Ledger.class, AdditionalAnswers.delegatesTo(real));
        service = new TaskService(
                new TaskOperations(ledger, Workers.UNKNOWN), 1 << 20, Meters.NONE, new RequestLog(), new Stalls());
    }

    static List<String> databases() {
        return Servers.areAllowed() ? List.of("sqlite", "mysql", "postgresql") : List.of("sqlite");
    }

    Connection connect() throws SQLException {
        return DriverManager.getConnection(url);
    }

    Answer<Receipt> submit(String json) {
        Answer<Receipt> answer = new Answer<>();
        service.submit(json.startsWith("[") ? reader.submitMany(bytes(json)) : reader.submit(bytes(json)), answer);
        return answer;
    }

    String store(String task) {
        return submit(task).join().ids().get(0);
    }

    Answer<Status> status(String json) {
        return ask(reader.status(bytes(json)));
    }

    Answer<Status> cancel(String json) {
        return ask(reader.cancel(bytes(json)));
    }

    Answer<Status> reschedule(String json) {
        return ask(reader.reschedule(bytes(json)));
    }

    static byte[] bytes(String json) {
        return json.replace('\'', '"').getBytes(UTF_8);
    }

    @Override
    public void close() {
        service.stop(Countdown.of(Duration.ofSeconds(10)));
        real.close();
    }

    private Answer<Status> ask(TaskRequest.AboutTask request) {
        Answer<Status> answer = new Answer<>();
        service.ask(request, answer);
        return answer;
    }
}
