apiVersion: v2
name: slopewatch
description: Watches hillsides, and says when they become unsafe.
type: application
version: 0.1.0
appVersion: devel
