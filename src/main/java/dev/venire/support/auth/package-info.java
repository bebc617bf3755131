/** The identity of an authenticated caller. */
@NullMarked
package dev.venire.support.auth;

import org.jspecify.annotations.NullMarked;
