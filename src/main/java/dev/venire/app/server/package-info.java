/** Starts Quarkus for {@code venire serve}, and fits its HTTP server and data source to Venire's settings. */
@NullMarked
package dev.venire.app.server;

import org.jspecify.annotations.NullMarked;
