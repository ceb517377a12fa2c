package org.gearsloth.system.admin;

import java.util.concurrent.atomic.AtomicBoolean;
import org.gearsloth.store.Query;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;

/** A task that went the whole way, failed on its only delivery, and would succeed if it ran again. */
final class FailedTask {
    static final String PAYLOAD = "invoice 1042";
    static final String ERROR = "The mail server refused the address";

    private FailedTask() {}

    /** Starts a daemon and a worker, and returns the worker's calls once the error is stored. */
    static Calls make(Site site) {
        site.start("gearslothd");
        AtomicBoolean mended = new AtomicBoolean();
        Calls calls = site.worker("mail", job -> {
            if (mended.getAndSet(true)) {
                job.complete();
            } else {
                job.raise(ERROR);
            }
        });
        site.delay("{'func_name': 'mail', 'payload': '" + PAYLOAD + "', 'runner_retry_count': 1}");
        Await.until(
                "the error", () -> !site.rows(Query.all().containing(ERROR), 1).isEmpty());
        return calls;
    }
}
