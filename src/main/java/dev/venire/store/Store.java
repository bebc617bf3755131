package dev.venire.store;

import dev.venire.store.batches.BatchStore;
import dev.venire.store.batches.Leases;
import dev.venire.store.contracts.ContractStore;
import dev.venire.store.database.Database;
import dev.venire.store.grades.GradeQueries;
import dev.venire.store.grades.GradeWriter;
import dev.venire.support.input.RefusedException;
import org.jspecify.annotations.Nullable;

/** All that is kept in PostgreSQL. */
public record Store(
        Database database,
        GradeWriter traces,
        GradeQueries archive,
        ContractStore contracts,
        BatchStore batches,
        Leases leases) {
    public static Store of(Database database) {
        ContractStore contracts = new ContractStore(database);
        return new Store(
                database,
                new GradeWriter(database, contracts),
                new GradeQueries(database),
                contracts,
                new BatchStore(database),
                new Leases(database));
    }

    public static Store required(@Nullable Store store) {
        if (store == null) {
            throw new RefusedException(
                    RefusedException.Reason.FAILED_PRECONDITION,
                    "this call needs a database; set `postgres` in the server's configuration");
        }
        return store;
    }
}
