package dev.venire.app.engine;

import dev.venire.grading.StreamGrader;
import dev.venire.grading.admission.Admission;
import dev.venire.grading.contracts.ContractRegistry;
import dev.venire.grading.contracts.FolderContractRegistry;
import dev.venire.grading.criteria.GradeTelemetry;
import dev.venire.grading.record.GradeRecorder;
import dev.venire.store.Store;
import dev.venire.support.input.RefusedException;

/**
 * The parts of an engine that depend on whether there is a database. That is decided once, by choosing one of these.
 */
public interface Persistence {
    /** No database: nothing is stored, and calls about stored data are refused. */
    Persistence NONE = new Persistence() {
        @Override
        public Store store() {
            throw new RefusedException(
                    RefusedException.Reason.FAILED_PRECONDITION,
                    "this call needs a database; set `postgres` in the server's configuration");
        }

        @Override
        public ContractRegistry contracts(FolderContractRegistry folder) {
            return folder;
        }

        @Override
        public GradeRecorder recorder(GradeTelemetry telemetry) {
            return GradeRecorder.NONE;
        }

        @Override
        public BackgroundWork start(StreamGrader grader, Admission admission) {
            return new BackgroundWork() {};
        }
    };

    /**
     * The work that runs without a caller: grading batches, and retention. The defaults are for where there is none.
     */
    interface BackgroundWork {
        /** This replica's share of all pending work, given the number of grades that it has admitted. */
        default double backlog(long admitted) {
            return (double) admitted;
        }

        /** This replica's share of the items of running batches, less those that it has taken. */
        default double unclaimedItems() {
            return 0;
        }

        /** Stops taking batch items. It blocks. */
        default void drain() {}

        /** Whether every item that was taken is finished, and every grade is committed. */
        default boolean isDrained() {
            return true;
        }

        /** Releases the unfinished items, and stops using the database. It blocks. */
        default void stop() {}
    }

    Store store();

    ContractRegistry contracts(FolderContractRegistry folder);

    GradeRecorder recorder(GradeTelemetry telemetry);

    BackgroundWork start(StreamGrader grader, Admission admission);
}
