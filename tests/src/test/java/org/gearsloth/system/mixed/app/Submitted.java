package org.gearsloth.system.mixed.app;

/** A task that the application has submitted, and the answer to that. */
public record Submitted(TaskSpec task, Answer answer, String id) {
    public boolean isAccepted() {
        return answer.isAccepted();
    }

    /** No worker may have the task before this time. */
    public long earliestStart() {
        return answer.asked() + task.delayMillis();
    }

    @Override
    public String toString() {
        return "task " + id + " with payload " + task.payload() + ": " + answer;
    }
}
