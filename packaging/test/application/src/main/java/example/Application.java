package example;

import java.sql.DriverManager;
import java.time.Duration;
import org.gearsloth.client.Scheduler;
import org.gearsloth.task.Task;

/** Schedules tasks with the library alone. */
public final class Application {
    private Application() {}

    public static void main(String[] args) {
        try (Scheduler scheduler = Scheduler.connect("127.0.0.1")) {
            scheduler.submit(Task.builder("greet")
                    .payload("from the library")
                    .after(Duration.ofMillis(100))
                    .build());
            String series = scheduler.submit(Task.builder("report").cron("@yearly").build());
            scheduler.byId(series).cancel().orElseThrow();
        }
        System.out.println(DriverManager.drivers().count() + " JDBC drivers");
    }
}
