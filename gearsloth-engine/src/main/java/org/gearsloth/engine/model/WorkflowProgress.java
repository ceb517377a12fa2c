package org.gearsloth.engine.model;

import java.util.BitSet;

/**
 * How far a workflow has come. Its steps are rows of their own, whose ids follow from {@code ids}.
 *
 * @param added whether a worker added the steps, which are then in a saved result and not in the task
 * @param total how many steps it has
 */
public record WorkflowProgress(StepIds ids, boolean added, int total, Stage stage, Mode mode) {
    /** What is assumed about a step before it is started. */
    public enum Mode {
        /** It cannot have been started before. */
        PLAIN,
        /** It may exist already, or have ended unnoticed, as after an import. */
        VERIFY,
        /** The same, and it runs again if it has not succeeded. */
        RETRY
    }

    /**
     * The stage that is under way. The sets have a bit for each of its steps, so no step can be counted twice.
     *
     * @param number from 0
     * @param first the position of its first step, which is also how many steps have succeeded before it
     * @param started how many of its steps have been started; a large stage takes several commits
     * @param resultBytes the size of its results that are needed later
     */
    public record Stage(
            int number, int first, int size, int started, BitSet succeeded, BitSet failed, long resultBytes) {
        public static Stage of(int number, int first, int size) {
            return new Stage(number, first, size, 0, new BitSet(), new BitSet(), 0);
        }

        public boolean contains(int position) {
            return position >= first && position < first + size;
        }

        /** Whether all its steps have been started, and some have not ended. */
        public boolean isBusy() {
            return started == size && succeeded.cardinality() + failed.cardinality() < size;
        }

        /** Returns a copy whose sets the caller may change. */
        public Stage copy(int startedSteps, long bytes) {
            return new Stage(
                    number, first, size, startedSteps, (BitSet) succeeded.clone(), (BitSet) failed.clone(), bytes);
        }
    }

    public int succeeded() {
        return stage.first + stage.succeeded.cardinality();
    }

    public int failed() {
        return stage.failed.cardinality();
    }

    public WorkflowProgress with(Stage value) {
        return new WorkflowProgress(ids, added, total, value, mode);
    }

    public WorkflowProgress in(Mode value) {
        return new WorkflowProgress(ids, added, total, stage, value);
    }

    /** Makes the workflow go over the steps of its stage once more. */
    public WorkflowProgress startingOver(Mode value) {
        return with(stage.copy(0, stage.resultBytes)).in(value);
    }
}
