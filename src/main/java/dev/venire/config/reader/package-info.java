/** Reads typed values and secrets from the configuration file and from environment variables. */
@NullMarked
package dev.venire.config.reader;

import org.jspecify.annotations.NullMarked;
