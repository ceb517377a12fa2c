package org.gearsloth.engine.service;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.RequestLog;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.runtime.Stalls;

/**
 * Serves the requests of many clients at once, and reads the inboxes. No method blocks: each request is answered
 * through its {@link Caller}. Whatever carries the requests has to bound how many of them are open.
 */
public final class TaskService {
    private final SubmitQueue submits;
    private final StatusQueue statuses;
    private final EditQueue edits;
    private final InboxGate gate;
    private final List<Role.Running> inboxLoops = new ArrayList<>();

    /** Starts the service's threads. */
    public TaskService(
            TaskOperations operations, int maxTaskBytes, Meters meters, RequestLog requestLog, Stalls stalls) {
        submits = new SubmitQueue(operations, meters, requestLog, stalls);
        statuses = new StatusQueue(operations, stalls);
        edits = new EditQueue(operations);
        List<InboxReader> readers = new ArrayList<>();
        for (StoreLedger store : operations.ledger().stores()) {
            // In a composite store, only the first member's inbox takes keys.
            InboxReader reader = new InboxReader(store, readers.isEmpty(), maxTaskBytes, meters, requestLog);
            readers.add(reader);
            inboxLoops.add(Loop.pausing("inbox reader", stalls, reader::poll));
        }
        gate = new InboxGate(readers.get(0), readers.size() > 1, stalls);
    }

    public void submit(TaskRequest.Submit request, Caller<Receipt> caller) {
        admit(request, submits.pending(request, caller));
    }

    /** Serves a status, a cancel or a reschedule. */
    public void ask(TaskRequest.AboutTask request, Caller<Status> caller) {
        admit(
                request,
                request instanceof TaskRequest.Look look
                        ? statuses.pending(look, caller)
                        : edits.pending((TaskRequest.Edit) request, caller));
    }

    /** Ends the threads. The requests that are still open get no answer, so their carriers should stop first. */
    public void stop(Countdown time) {
        gate.stop(time);
        submits.stop(time);
        statuses.stop(time);
        edits.stop();
        inboxLoops.forEach(loop -> loop.stop(time));
    }

    private void admit(TaskRequest request, PendingRequest<?> pending) {
        if (request.hasKey()) {
            gate.add(pending);
        } else {
            pending.enqueue();
        }
    }
}
