package dev.venire.store.database;

import dev.venire.support.input.RefusedException;

/**
 * An error in a statement that none of its rows can have caused, such as a missing right, table or column. It would
 * fail with any other rows too, until someone mends the database.
 */
final class SetUpFaultException extends RefusedException {
    private static final long serialVersionUID = 1L;

    SetUpFaultException(String message) {
        super(Reason.INTERNAL, message);
    }
}
