import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanWorker;

/**
 * A worker that reverses text, and a client that calls it.
 *
 * <pre>java -cp "$(bin/gearslothd --classpath)" docs/examples/Reverse.java 127.0.0.1:4730 hello</pre>
 */
public class Reverse {
    public static void main(String[] args) {
        if (args.length != 2) {
            System.err.println("Usage: Reverse.java HOST:PORT TEXT");
            System.exit(2);
        }
        try (GearmanWorker worker = GearmanWorker.builder().servers(args[0]).build();
                GearmanClient client = GearmanClient.builder().servers(args[0]).build()) {
            worker.register("reverse", job -> {
                StringBuilder text = new StringBuilder(job.payload().text());
                job.complete(text.reverse().toString());
            });
            System.out.println(client.submit("reverse", args[1]).result().join().text());
        }
    }
}
