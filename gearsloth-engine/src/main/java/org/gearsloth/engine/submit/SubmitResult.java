package org.gearsloth.engine.submit;

import java.util.List;
import org.gearsloth.store.StoreException;

/** What became of a submission. */
public sealed interface SubmitResult {
    /** Durably stored. The ids are in the order of the tasks. */
    record Stored(List<String> ids) implements SubmitResult {}

    /** Not stored, and waiting will not help. */
    record Refused(String reason) implements SubmitResult {}

    /** To be tried again as {@code retry}. While that is in doubt, it must not be refused. */
    record Postponed(Submission retry, String reason) implements SubmitResult {
        public static Postponed by(StoreException failure, Submission submission, String store) {
            boolean doubt = failure.kind() == StoreException.Kind.IN_DOUBT;
            return new Postponed(
                    doubt ? new Submission(submission.tasks(), store) : submission,
                    String.valueOf(failure.getMessage()));
        }
    }
}
