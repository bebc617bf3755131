/** The settings of the server, its cache and its stores. */
@NullMarked
package dev.venire.config.server;

import org.jspecify.annotations.NullMarked;
