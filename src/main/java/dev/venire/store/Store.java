package dev.venire.store;

import dev.venire.store.batches.BatchResults;
import dev.venire.store.batches.BatchStore;
import dev.venire.store.batches.Leases;
import dev.venire.store.contracts.ContractStore;
import dev.venire.store.database.Database;
import dev.venire.store.grades.GradeQueries;
import dev.venire.store.grades.GradeStore;

/** Everything that is kept in PostgreSQL. */
public record Store(
        Database database,
        GradeStore grades,
        GradeQueries gradeQueries,
        ContractStore contracts,
        BatchStore batches,
        BatchResults batchResults,
        Leases leases) {

    public static Store of(Database database) {
        ContractStore contracts = new ContractStore(database);
        GradeQueries gradeQueries = new GradeQueries(database);
        BatchStore batches = new BatchStore(database);
        return new Store(
                database,
                new GradeStore(database, contracts),
                gradeQueries,
                contracts,
                batches,
                new BatchResults(database, batches, gradeQueries),
                new Leases(database));
    }
}
