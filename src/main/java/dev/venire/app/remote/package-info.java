/** The client with which {@code venire grade --server} has its files graded as a batch. */
@NullMarked
package dev.venire.app.remote;

import org.jspecify.annotations.NullMarked;
