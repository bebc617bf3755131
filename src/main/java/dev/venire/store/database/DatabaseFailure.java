package dev.venire.store.database;

import com.google.common.base.Throwables;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.RefusedException;
import io.vertx.pgclient.PgException;
import jakarta.persistence.PersistenceException;
import java.security.cert.CertificateException;
import java.sql.SQLException;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import org.flywaydb.core.api.FlywayException;
import org.hibernate.QueryException;
import org.jspecify.annotations.Nullable;

/**
 * What a failure of PostgreSQL or of one of its drivers means. This is the one place that tells an outage from an error
 * in a statement.
 *
 * @param sqlState PostgreSQL's code for the failure, or empty if it has none
 * @param message one line, without PostgreSQL's detail or a statement's values, which may be a caller's words
 */
public record DatabaseFailure(Kind kind, String sqlState, String message) {
    /** The kinds of failure, each with the SQLSTATEs that mean it. The first that matches is taken. */
    public enum Kind {
        /** The server refuses the user, the password or the kind of connection, or has no such database. */
        LOGIN_REFUSED("08004|28...|3D000"),
        /** A lost connection, a pooler's refusal, a lack of resources, a timeout, a shutdown or a failing disk. */
        OUTAGE("08...|53...|57...|58...|25P03|25P04"),
        /** The server takes no writes, as after a failover. */
        READ_ONLY("25006"),
        /** The statement lost to another transaction. The database is up, and a retry may succeed. */
        CONFLICT("40...|55P03"),
        /** The statement is wrong, or does not fit the schema, the user's rights or the data. A retry fails too. */
        STATEMENT(".*");

        private final Pattern sqlStates;

        Kind(String sqlStates) {
            this.sqlStates = Pattern.compile(sqlStates);
        }
    }

    private static final int MAX_MESSAGE_LENGTH = 400;

    /** Bad data, a constraint, a limit on size, a trigger's exception, or a driver's error, which has no SQLSTATE. */
    private static final Pattern CAUSED_BY_A_ROW = Pattern.compile("(22...|23...|54...|P0...)?");

    /** PgBouncer gives this code to all its own errors, so only the message tells a refused login from an outage. */
    private static final String POOLER_ERROR = "08P01";

    private static final Pattern POOLER_REFUSES_LOGIN = Pattern.compile(
            "authentication failed|no such (database|user)|login rejected|SSL required", Pattern.CASE_INSENSITIVE);

    /** The drivers report a lost connection with all sorts of exceptions, but never with these as the root cause. */
    private static final List<Class<?>> MISTAKES = List.of(
            PersistenceException.class,
            FlywayException.class,
            NullPointerException.class,
            ClassCastException.class,
            IndexOutOfBoundsException.class,
            NoSuchElementException.class);

    /** Vert.x has no exception class for arguments that do not fit their statement. */
    private static final Pattern WRONG_ARGUMENTS = Pattern.compile("^(Parameter at position|The number of parameters)");

    private static final Pattern ARGUMENT_VALUE = Pattern.compile("(?s) and value = \\[.*](?= can not be coerced)");

    public static DatabaseFailure of(Throwable failure) {
        List<Throwable> causes = Throwables.getCausalChain(failure);
        Throwable root = causes.get(causes.size() - 1);
        if (causes.stream().anyMatch(CertificateException.class::isInstance)) {
            return new DatabaseFailure(Kind.LOGIN_REFUSED, "", oneLine(root.toString()));
        }
        for (Throwable cause : causes) {
            if (cause instanceof PgException error) {
                return reported(error.getSqlState(), error.getSeverity(), error.getErrorMessage());
            } else if (cause instanceof SQLException error && error.getSQLState() != null) {
                return reported(error);
            } else if (cause instanceof QueryException) {
                return new DatabaseFailure(Kind.STATEMENT, "", oneLine(cause.getMessage()));
            }
        }
        return withoutSqlState(root);
    }

    /** Whether the database cannot be used at present, whatever the statement. */
    public boolean isOutage() {
        return kind != Kind.CONFLICT && kind != Kind.STATEMENT;
    }

    /** Whether it may end without anyone changing the database's set-up. */
    public boolean isPassing() {
        return kind == Kind.OUTAGE || kind == Kind.CONFLICT;
    }

    /** The failure as a caller gets it. The message of an outage is left out, since it names hosts and users. */
    public RefusedException toRefusal() {
        if (kind == Kind.STATEMENT) {
            String problem = "a database statement failed" + (sqlState.isEmpty() ? "" : " with SQLSTATE " + sqlState)
                    + ": " + message;
            return CAUSED_BY_A_ROW.matcher(sqlState).matches()
                    ? new RefusedException(RefusedException.Reason.INTERNAL, problem)
                    : new SetUpFaultException(problem);
        } else if (sqlState.isEmpty()) {
            return message.equals(Database.NO_ANSWER)
                    ? Database.unavailable("gave " + message)
                    : Database.unavailable();
        }
        return Database.unavailable("failed with SQLSTATE " + sqlState);
    }

    /** JDBC and Hibernate put the severity before the message, and JDBC puts the detail on further lines. */
    private static DatabaseFailure reported(SQLException error) {
        String message = String.valueOf(error.getMessage()).lines().findFirst().orElse("");
        String reason = error.getCause() == null ? "" : " (" + Throwables.getRootCause(error) + ")";
        return reported(error.getSQLState(), message.startsWith("FATAL") ? "FATAL" : "", message + reason);
    }

    /** A fatal error is about the session, even if its code is one that statements get too. */
    private static DatabaseFailure reported(String sqlState, @Nullable String severity, String message) {
        Kind kind = kindOf(sqlState);
        boolean refusesLogin = sqlState.equals(POOLER_ERROR)
                ? POOLER_REFUSES_LOGIN.matcher(message).find()
                : kind == Kind.STATEMENT && "FATAL".equals(severity);
        boolean quotesData = sqlState.startsWith("22");
        return new DatabaseFailure(
                refusesLogin ? Kind.LOGIN_REFUSED : kind,
                sqlState,
                oneLine(quotesData ? message.replaceFirst("(?s)\".*\"", "\"…\"") : message));
    }

    private static Kind kindOf(String sqlState) {
        for (Kind kind : Kind.values()) {
            if (kind.sqlStates.matcher(sqlState).matches()) {
                return kind;
            }
        }
        return Kind.STATEMENT;
    }

    private static DatabaseFailure withoutSqlState(Throwable root) {
        String message = String.valueOf(root.getMessage());
        if (WRONG_ARGUMENTS.matcher(message).find()) {
            return new DatabaseFailure(
                    Kind.STATEMENT, "", oneLine(ARGUMENT_VALUE.matcher(message).replaceFirst("")));
        } else if (root instanceof TimeoutException) {
            return new DatabaseFailure(Kind.OUTAGE, "", Database.NO_ANSWER);
        }
        boolean mistake = MISTAKES.stream().anyMatch(type -> type.isInstance(root));
        return new DatabaseFailure(mistake ? Kind.STATEMENT : Kind.OUTAGE, "", oneLine(root.toString()));
    }

    private static String oneLine(@Nullable String message) {
        return Excerpt.oneLine(String.valueOf(message), MAX_MESSAGE_LENGTH);
    }
}
