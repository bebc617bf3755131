package dev.venire.app.rest;

import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;

/** Answers the request of a REST call. */
@FunctionalInterface
interface CallHandler<Q, R> {
    R answer(Caller caller, MemoryAccount memory, Q request);
}
