/**
 * Wires the providers, judges, cache and graders together from a configuration. The server and the commands share it.
 */
@NullMarked
package dev.venire.app.engine;

import org.jspecify.annotations.NullMarked;
