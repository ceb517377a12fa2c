/** The settings that store adapters and controllers are given, and the error that refuses them. */
package org.gearsloth.config;
