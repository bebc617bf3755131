package dev.venire.app.engine;

import dev.venire.config.server.PostgresSettings;
import dev.venire.grading.StreamGrader;
import dev.venire.grading.admission.Admission;
import dev.venire.grading.batch.BatchWorker;
import dev.venire.grading.contracts.ContractRegistry;
import dev.venire.grading.contracts.DatabaseContractRegistry;
import dev.venire.grading.contracts.FolderContractRegistry;
import dev.venire.grading.criteria.GradeTelemetry;
import dev.venire.grading.record.DatabaseGradeRecorder;
import dev.venire.grading.record.GradeRecorder;
import dev.venire.store.Retention;
import dev.venire.store.Store;

/**
 * Keeps grades, contracts and batches in PostgreSQL.
 *
 * @param stopOpening ends the attempts to open a database that was down when the server started
 */
public record PostgresPersistence(Store store, PostgresSettings settings, Runnable stopOpening) implements Persistence {
    @Override
    public ContractRegistry contracts(FolderContractRegistry folder) {
        return new DatabaseContractRegistry(folder, store.contracts());
    }

    @Override
    public GradeRecorder recorder(GradeTelemetry telemetry) {
        return new DatabaseGradeRecorder(store.grades(), settings.bestEffortTraces(), telemetry);
    }

    @Override
    public BackgroundWork start(StreamGrader grader, Admission admission) {
        return new Work(
                store,
                stopOpening,
                new BatchWorker(store.leases(), grader, admission),
                new Retention(store.database(), settings.retention()));
    }

    private record Work(Store store, Runnable stopOpening, BatchWorker worker, Retention retention)
            implements BackgroundWork {
        /** Admitted batch items are part of the batches' backlog already, so they are not counted again. */
        @Override
        public double backlog(long admitted) {
            return worker.shareOfBacklog() + (double) Math.max(0, admitted - worker.itemsHeld());
        }

        @Override
        public int itemsHeld() {
            return worker.itemsHeld();
        }

        @Override
        public void drain() {
            worker.drain().await().indefinitely();
        }

        @Override
        public boolean isDrained() {
            return worker.itemsHeld() == 0
                    && store.grades().isIdle()
                    && store.leases().isIdle();
        }

        @Override
        public void stop() {
            stopOpening.run();
            retention.close();
            worker.stop().await().indefinitely();
        }
    }
}
