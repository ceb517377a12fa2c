package org.gearsloth.engine.ledger;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Query;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/** All the tasks of an installation, in one database or several. A failure is a {@link StoreException}. */
public interface Ledger extends AutoCloseable {
    /** Connects, and sets the database up or upgrades it if need be. */
    void check();

    /** Stores new tasks. It gives one outcome for each submission, in order, and never throws for the store's sake. */
    List<SubmitResult> add(List<Submission> batch);

    /** Applies what controllers report. Returns the reports that must wait for a database that is down. */
    List<Report> apply(List<Report> batch);

    /** The stored task, which has its JSON unless that is large. */
    Optional<StoredTask> find(TaskRef task);

    /** The task as it was submitted. */
    Optional<byte[]> json(TaskRef task);

    /** One status for each task, in order, from the history if need be. */
    List<Status> status(List<TaskRef> tasks, Workers workers);

    /** Those of some deliveries that must not start any more: their tasks have ended, moved on, or are paused. */
    Set<Ticket> recalled(List<Ticket> held);

    /** Ends a task, and returns it as it was. It is running if anything of it may still start. */
    Optional<Status.Live> cancel(TaskRef task);

    /** Gives a task a new time and all its deliveries back, and returns it as it is now. */
    Optional<Status.Live> reschedule(TaskRef task, long due);

    List<Tally> tally(Query query);

    /** The tasks of each function that has any or is paused, by name. It reads the whole index. */
    List<Workload> workloads();

    Set<String> paused();

    void setPaused(String function, boolean paused);

    /** Holds back one group of a function, or lets it go on. Throws {@link BadInputException} if this store cannot. */
    void setGroupPaused(String function, String group, boolean paused);

    /** The newest records that a query picks. */
    List<Ended> history(HistoryQuery query, int limit);

    FunctionPolicies policies();

    /** Sets or clears a function's policy, or the default one. Throws {@link BadInputException} if this store cannot keep it. */
    void setPolicy(String function, @Nullable Policy policy);

    /** The databases, each of which gets a runner and an inbox reader of its own so that none stalls another. */
    List<StoreLedger> stores();

    @Override
    void close();
}
