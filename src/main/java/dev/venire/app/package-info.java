/** The ways in, and the wiring: gRPC, REST, trainers' routes and commands. This is the top layer. */
@NullMarked
package dev.venire.app;

import org.jspecify.annotations.NullMarked;
