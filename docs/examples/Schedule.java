import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.client.Scheduler;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.task.Task;

/**
 * Schedules two greetings, cancels one, and waits for the other. It needs a gearmand and a gearslothd.
 *
 * <pre>java -cp "$(bin/gearslothd --classpath)" docs/examples/Schedule.java 127.0.0.1:4730</pre>
 */
public class Schedule {
    public static void main(String[] args) {
        if (args.length != 1) {
            System.err.println("Usage: Schedule.java HOST:PORT");
            System.exit(2);
        }
        try (GearmanWorker worker = GearmanWorker.builder().servers(args[0]).build();
                Scheduler scheduler = Scheduler.connect(args[0])) {
            CompletableFuture<String> greeting = new CompletableFuture<>();
            worker.register("greet", job -> {
                job.complete();
                greeting.complete(job.payload().text());
            });

            String soon = scheduler.submit(Task.builder("greet")
                    .payload("hello")
                    .after(Duration.ofSeconds(1))
                    .build());
            System.out.println("Scheduled " + soon);

            scheduler.submit(Task.builder("greet")
                    .payload("goodbye")
                    .after(Duration.ofDays(1))
                    .key("farewell")
                    .build());
            scheduler.byKey("farewell").cancel().ifPresent(was -> System.out.println("Cancelled " + was.id()));

            System.out.println("The worker got " + greeting.join());
        }
    }
}
