/** Reads typed values from the configuration file and from the environment variables that override it. */
@NullMarked
package dev.venire.config.reader;

import org.jspecify.annotations.NullMarked;
