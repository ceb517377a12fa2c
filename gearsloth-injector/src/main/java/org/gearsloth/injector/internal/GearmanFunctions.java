package org.gearsloth.injector.internal;

import java.util.Optional;
import java.util.function.Function;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.service.Caller;
import org.gearsloth.engine.service.Receipt;
import org.gearsloth.engine.service.RequestReader;
import org.gearsloth.engine.service.TaskRequest;
import org.gearsloth.engine.service.TaskService;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.internal.Functions;

/** Carries requests between the five Gearman functions for clients and the service. */
final class GearmanFunctions implements Role.Running {
    private static final int OPEN_SUBMITS = 4096;
    private static final int OPEN_BULK_SUBMITS = 8;
    private static final int OPEN_STATUSES = 32_768;
    private static final int OPEN_EDITS = 8;

    private final Context context;
    private final TaskService service;
    private final RequeuedJobs requeuedJobs;

    /** Registers the functions. */
    GearmanFunctions(Context context, TaskService service) {
        this.context = context;
        this.service = service;
        requeuedJobs = new RequeuedJobs(context);
        RequestReader reader = new RequestReader(context.clock());
        serveSubmits(Functions.SUBMIT, OPEN_SUBMITS, reader::submit);
        serveSubmits(Functions.SUBMIT_MANY, OPEN_BULK_SUBMITS, reader::submitMany);
        serveStatuses(Functions.CANCEL, OPEN_EDITS, reader::cancel);
        serveStatuses(Functions.RESCHEDULE, OPEN_EDITS, reader::reschedule);
        serveStatuses(Functions.STATUS, OPEN_STATUSES, reader::status);
    }

    /** Status requests are not waited for. The job server gives them to the next injector when this process ends. */
    @Override
    public void stop(Countdown time) {
        context.worker().unregister(Functions.STATUS);
        context.stopServing(time, Functions.SUBMIT, Functions.SUBMIT_MANY, Functions.CANCEL, Functions.RESCHEDULE);
    }

    private void serveSubmits(String function, int openJobs, Function<byte[], TaskRequest.Submit> reader) {
        context.serve(
                function,
                context.limits(openJobs).inline(),
                job -> service.submit(reader.apply(job.payload().bytes()), new SubmitCaller(job)));
    }

    private void serveStatuses(String function, int openJobs, Function<byte[], TaskRequest.AboutTask> reader) {
        context.serve(
                function,
                context.limits(openJobs).inline(),
                job -> service.ask(reader.apply(job.payload().bytes()), new JobCaller<>(job) {
                    @Override
                    public void answer(Status status) {
                        job.complete(status.toJson().toBytes());
                    }
                }));
    }

    private abstract class JobCaller<T> implements Caller<T> {
        final WorkerJob job;

        JobCaller(WorkerJob job) {
            this.job = job;
        }

        @Override
        public void refuse(Cause cause, String reason) {
            context.refuse(job, reason);
        }

        /** The job server has given an abandoned job to another injector. Ending it here only frees its place. */
        @Override
        public boolean endIfAbandoned() {
            boolean abandoned = job.isAbandoned();
            if (abandoned) {
                job.fail();
            }
            return abandoned;
        }
    }

    private final class SubmitCaller extends JobCaller<Receipt> {
        private final long arrivedAt = System.nanoTime();
        private boolean requeued;

        SubmitCaller(WorkerJob job) {
            super(job);
        }

        @Override
        public void answer(Receipt receipt) {
            receipt.messages().forEach(job::sendWarning);
            job.complete(receipt.toResult());
        }

        @Override
        public boolean mayBeRepeat() {
            if (requeued) {
                return true;
            }
            Optional<Boolean> said = requeuedJobs.isRequeued(job, arrivedAt);
            requeued = said.orElse(false);
            return said.orElse(true);
        }
    }
}
