package org.gearsloth.engine.delivery;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.gearman.JobStatus;
import org.jspecify.annotations.Nullable;

/** Asks the job servers for a delivery under each of the unique ids that it can have. */
public final class DeliverySearch {
    /** In the order in which a delivery changes its unique id, so that it is not missed while it does. */
    private static final List<String> SUFFIXES =
            List.of("", Protocol.HANDED_OVER.get(0), Protocol.HANDED_OVER.get(1), Protocol.REPORTED);

    /** For a delivery that is in safe hands and owes no signs of life. */
    private static final JobStatus WAITING = new JobStatus(true, false, 0, 0);

    /**
     * What the job servers said.
     *
     * @param status that of the delivery's job, or null if none of them has it
     * @param isComplete whether every job server of this process answered
     */
    public record Answer(@Nullable JobStatus status, boolean isComplete) {
        private Answer and(Answer other) {
            return new Answer(status != null ? status : other.status, isComplete && other.isComplete);
        }
    }

    private final List<Server> servers;
    private final boolean allRespond;
    private final Predicate<Ticket> heldInProcess;

    /** The servers that no controller serves, while some other server has one. What is queued there is as good as lost. */
    private final List<Server> deserted;

    DeliverySearch(WorkerDirectory directory, Predicate<Ticket> heldInProcess) {
        this.heldInProcess = heldInProcess;
        servers = directory.responsive();
        allRespond = servers.size() == directory.servers().size();
        List<Server> without = servers.stream()
                .filter(server -> !directory.servesAny(server, Protocol.deliveries("")))
                .toList();
        deserted = without.size() < servers.size() ? without : List.of();
    }

    /** The job servers that it asks. */
    public List<Server> servers() {
        return servers;
    }

    /** The future does not fail. A server that is lost meanwhile makes the answer incomplete. */
    public CompletableFuture<Answer> find(Ticket ticket) {
        CompletableFuture<Answer> answer =
                CompletableFuture.completedFuture(new Answer(heldInProcess.test(ticket) ? WAITING : null, allRespond));
        for (String suffix : SUFFIXES) {
            answer = answer.thenCompose(soFar ->
                    soFar.status != null ? CompletableFuture.completedFuture(soFar) : ask(ticket, suffix, soFar));
        }
        return answer;
    }

    private CompletableFuture<Answer> ask(Ticket ticket, String suffix, Answer soFar) {
        CompletableFuture<Answer> answer = CompletableFuture.completedFuture(soFar);
        for (Server server : servers) {
            answer = answer.thenCombine(
                    server.locate(ticket.unique() + suffix)
                            .handle((status, failure) ->
                                    new Answer(status == null ? null : judge(status, server, suffix), status != null)),
                    Answer::and);
        }
        return answer;
    }

    private @Nullable JobStatus judge(JobStatus status, Server server, String suffix) {
        if (suffix.equals(Protocol.REPORTED)) {
            // An ejector that holds an outcome waits for the database, and sends no signs of life.
            return status.known() ? WAITING : null;
        }
        return status.running() || (status.known() && !deserted.contains(server)) ? status : null;
    }
}
