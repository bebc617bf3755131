package dev.venire.store;

import com.google.common.base.Throwables;
import com.google.common.hash.HashCode;
import dev.venire.store.contracts.ContractStore;
import dev.venire.store.database.Database;
import dev.venire.store.database.DatabaseFailure;
import dev.venire.store.database.Rehearsal;
import dev.venire.store.grades.GradeStore;
import dev.venire.store.grades.RequestKey;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contract;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.UUID;
import org.jboss.logging.Logger;

/**
 * Proves that the database can store a grade, by storing one and rolling it back. Migrating an up-to-date schema writes
 * nothing, so it succeeds even on a standby or without any right to the tables.
 */
public final class StartUpCheck {
    private static final Logger LOG = Logger.getLogger(StartUpCheck.class);

    /** No encoding but UTF-8 has all of these characters. */
    private static final String WIDE_TEXT = "é中🙂";

    private static final String VANISHED = "the row was not inserted; check the triggers and rules of the table grade";

    /** The rights that storing a grade does not prove. Batches, named contracts and retention need them. */
    private static final String MISSING_RIGHTS = """
            select string_agg(privilege, ', ') || ' on ' || name
            from (values ('batch', 'SELECT INSERT UPDATE DELETE'), ('batch_item', 'SELECT INSERT UPDATE DELETE'),
                ('contract', 'DELETE'), ('contract_name', 'SELECT INSERT UPDATE'), ('grade', 'UPDATE DELETE'),
                ('replica', 'SELECT INSERT UPDATE DELETE')) as needed (name, privileges),
              unnest(string_to_array(privileges, ' ')) as privilege
            where not coalesce(has_table_privilege(to_regclass(name), privilege), false)
            group by name order by name""";

    private StartUpCheck() {}

    /**
     * Blocks until the check is done. Whatever leaves the server able to return grades is only a warning.
     *
     * @throws InvalidInputException if the set-up keeps grades from being stored, and they must be
     */
    public static void run(Rehearsal rehearsal, boolean bestEffortTraces) {
        try {
            List<String> missing = rehearsal
                    .run(database -> storeGrade(database).chain(() -> missingRights(database)))
                    .await()
                    .indefinitely();
            if (!missing.isEmpty()) {
                LOG.warnf(
                        "PostgreSQL stores grades, but batches, named contracts or retention will fail: the user lacks %s",
                        String.join("; ", missing));
            }
        } catch (RuntimeException e) {
            DatabaseFailure failure = DatabaseFailure.of(e);
            boolean vanished = Throwables.getRootCause(e) instanceof GradeVanishedException;
            String problem = vanished ? VANISHED : failure.message() + adviceOn(failure);
            if ((vanished || !failure.isPassing()) && !bestEffortTraces) {
                throw new InvalidInputException("postgres", "cannot store a grade: " + problem);
            }
            LOG.warnf("PostgreSQL cannot store a grade at present (%s)", problem);
        }
    }

    /** The keys are random, so that replicas which start together do not wait for each other's rows. */
    private static Uni<?> storeGrade(Database database) {
        String id = UUID.randomUUID().toString();
        RequestKey key = new RequestKey(Caller.ANONYMOUS, "", id + WIDE_TEXT, RequestKey.NO_GROUP);
        Grade grade = Grade.newBuilder()
                .setStatus(Grade.Status.GRADED)
                .setScore(1)
                .setAttempt(1)
                .setContractHash(id)
                .build();
        GradeStore grades = new GradeStore(database, new ContractStore(database));
        return grades.insert(new GradeStore.NewGrade(
                        key,
                        HashCode.fromInt(0),
                        GradeRequest.getDefaultInstance(),
                        Contract.getDefaultInstance(),
                        grade))
                .invoke(stored -> {
                    if (stored.isEmpty()) {
                        throw new GradeVanishedException();
                    }
                });
    }

    private static Uni<List<String>> missingRights(Database database) {
        return database.execute(MISSING_RIGHTS)
                .map(rows -> rows.stream().map(row -> row.getString(0)).toList());
    }

    private static String adviceOn(DatabaseFailure failure) {
        return switch (failure.sqlState()) {
            case "25006" -> "; the server is a standby, or default_transaction_read_only is on";
            case "42P01" -> "; check the user's search_path";
            case "22P05" -> "; the database must have the encoding UTF8";
            default -> "";
        };
    }

    private static final class GradeVanishedException extends RuntimeException {
        private static final long serialVersionUID = 1;

        GradeVanishedException() {
            super(VANISHED);
        }
    }
}
