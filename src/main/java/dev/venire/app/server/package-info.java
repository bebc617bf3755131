/** Starts and stops Quarkus for {@code venire serve}, and holds the filters that every call passes first. */
@NullMarked
package dev.venire.app.server;

import org.jspecify.annotations.NullMarked;
