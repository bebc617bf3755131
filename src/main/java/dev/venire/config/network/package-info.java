/** The settings and variables that say how a provider is reached: its URLs, key file, extra headers and proxy. */
@NullMarked
package dev.venire.config.network;

import org.jspecify.annotations.NullMarked;
