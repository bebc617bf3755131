/** The settings of providers and judges. */
@NullMarked
package dev.venire.config.provider;

import org.jspecify.annotations.NullMarked;
