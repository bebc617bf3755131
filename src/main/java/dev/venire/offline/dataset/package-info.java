/** Contracts and submissions that were read from files, and the requests that they make. */
@NullMarked
package dev.venire.offline.dataset;

import org.jspecify.annotations.NullMarked;
