---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: slopes.slopewatch.io
spec:
  group: slopewatch.io
  names:
    kind: Slope
    listKind: SlopeList
    plural: slopes
    singular: slope
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.state
      name: State
      type: string
    - description: The governing factor of safety
      jsonPath: .status.factorOfSafety
      name: Factor
      type: number
    - jsonPath: .status.governingAnalysis
      name: Governing
      type: string
    - jsonPath: .status.lastReadingTime
      name: Last reading
      type: date
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.headroom.message
      name: Headroom
      priority: 1
      type: string
    - jsonPath: .status.forecast.message
      name: Forecast
      priority: 1
      type: string
    - jsonPath: .status.duty.acknowledged.by
      name: Acknowledged
      priority: 1
      type: string
    - jsonPath: .status.message
      name: Why
      priority: 1
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: Slope is one cross-section of a hillside, with the sensors that
          watch it.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: The hillside, its analyses, its sensors and its thresholds.
            properties:
              acknowledgements:
                description: 'People''s word that they have an alert in hand. `slopewatch
                  acknowledge` adds one. Default: none.'
                items:
                  description: |-
                    Acknowledgement says that a person has an alert in hand. It stops reminders and escalation until
                    things get worse, and changes no state.
                  properties:
                    alert:
                      description: 'The alert, as status.duty.alert gives it. Default:
                        the one that stood at that time.'
                      maxLength: 64
                      type: string
                    by:
                      description: Who has it in hand.
                      maxLength: 200
                      pattern: \S
                      type: string
                    note:
                      description: 'What they are doing. Default: not said.'
                      maxLength: 1000
                      type: string
                    time:
                      description: When they said so.
                      format: date-time
                      type: string
                  required:
                  - by
                  - time
                  type: object
                maxItems: 16
                type: array
                x-kubernetes-list-type: atomic
              actions:
                description: 'What people should do in each state. Alerts and the
                  dashboard repeat it. Default: not said.'
                properties:
                  critical:
                    description: What to do in Critical.
                    maxLength: 1000
                    type: string
                  runbook:
                    description: The address of the full plan.
                    maxLength: 1000
                    pattern: ^https?://[^\s<>|"]+$
                    type: string
                  unknown:
                    description: What to do when a sensor is silent or suspect, or
                      an analysis fails.
                    maxLength: 1000
                    type: string
                  warning:
                    description: What to do in Warning.
                    maxLength: 1000
                    type: string
                type: object
              analyses:
                default:
                - method: Bishop
                  name: global
                  surface:
                    search:
                      shape: Circular
                description: |-
                  What to solve at every reading. Default: a circular search by Bishop, named "global". When that
                  stands alone in a section with layers, a search by Spencer, "non-circular", runs beside it.
                items:
                  description: Analysis is one calculation of the factor of safety.
                  properties:
                    design:
                      description: 'The partial factors of Eurocode 7. The result
                        is then an over-design factor, which passes at 1. Default:
                        none.'
                      properties:
                        approach:
                          description: |-
                            DA1-1 raises permanent loads by 1.35 and variable ones by 1.5. DA1-2 and DA3 raise variable loads by 1.3,
                            and divide drained strengths by 1.25 and undrained ones by 1.4.
                          enum:
                          - DA1-1
                          - DA1-2
                          - DA3
                          type: string
                        weight:
                          description: 'BySlice raises the weight of the slices that
                            drive, and SingleSource that of all. Default: BySlice.'
                          enum:
                          - BySlice
                          - SingleSource
                          type: string
                      required:
                      - approach
                      type: object
                    drainage:
                      description: |-
                        Drained gives a shansep clay its cohesion and frictionAngle. Undrained gives each material its
                        undrainedEnvelope. Default: each material's strength, or else its cohesion and frictionAngle.
                      enum:
                      - Drained
                      - Undrained
                      type: string
                    drawdown:
                      description: 'Lowers the water at once, by the three stages
                        of Duncan, Wright and Wong. Default: none.'
                      properties:
                        table:
                          description: The low water once everything has drained,
                            as [x, elevation] points in m or ft. It is not the wet
                            bank.
                          items:
                            description: Point is [x, elevation], in m or ft.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                          maxItems: 5000
                          minItems: 2
                          type: array
                      required:
                      - table
                      type: object
                    ignoreSuction:
                      description: 'Leaves out every material''s suctionStrength.
                        Default: false.'
                      type: boolean
                    method:
                      default: Bishop
                      description: |-
                        The method. MorgensternPrice uses a half sine, and Wedge is DIN 4084's sliding blocks.
                        LogSpiral and FrictionCircle need one uniform soil. Bishop3D and Hovland sum columns in three
                        dimensions, and RockWedge takes joints. Default: Bishop.
                      enum:
                      - Ordinary
                      - Bishop
                      - Janbu
                      - JanbuCorrected
                      - Spencer
                      - MorgensternPrice
                      - Wedge
                      - LogSpiral
                      - FrictionCircle
                      - Bishop3D
                      - Hovland
                      - RockWedge
                      type: string
                    name:
                      description: The name under which status and alerts report it.
                      maxLength: 63
                      minLength: 1
                      type: string
                    probability:
                      description: |-
                        Keeps a probability of failure in status, from the materials' spreads. It is worked out after
                        the verdict, and changes no state. Default: none is kept.
                      properties:
                        samples:
                          description: 'How many samples to take. Default: 10000.'
                          format: int32
                          maximum: 1000000
                          minimum: 100
                          type: integer
                        search:
                          description: |-
                            Looks for the critical surface again in every sample, which is a thousand times slower.
                            Default: false, the critical surface of the declared values.
                          type: boolean
                        seed:
                          description: 'The same seed gives the same samples. Default:
                            0.'
                          format: int64
                          type: integer
                      type: object
                    seismic:
                      description: 'A pseudo-static earthquake. Default: none.'
                      properties:
                        horizontal:
                          description: The share of the soil's weight that acts downhill,
                            at each slice's centroid.
                          maximum: 2
                          minimum: 0
                          type: number
                      required:
                      - horizontal
                      type: object
                    slices:
                      default: 50
                      description: 'The least number of slices, or of columns each
                        way. Default: 50.'
                      format: int32
                      maximum: 2000
                      minimum: 5
                      type: integer
                    surface:
                      default:
                        search: {}
                      description: 'The slip surface, given or searched. Default:
                        a circular search.'
                      properties:
                        circle:
                          description: A circle, clipped to the ground. It runs along
                            bedrock or the bottom where it meets them.
                          properties:
                            center:
                              description: The centre as [x, elevation], in m or ft.
                              items:
                                type: number
                              maxItems: 2
                              minItems: 2
                              type: array
                            radius:
                              description: The radius, in m or ft.
                              exclusiveMinimum: true
                              minimum: 0
                              type: number
                          required:
                          - center
                          - radius
                          type: object
                        cylinder:
                          description: A cylinder with ends, for Bishop3D and Hovland.
                          properties:
                            center:
                              description: The centre as [x, elevation], in m or ft.
                              items:
                                type: number
                              maxItems: 2
                              minItems: 2
                              type: array
                            endLength:
                              description: The length of each end, to its tip on the
                                axis, in m or ft.
                              exclusiveMinimum: true
                              minimum: 0
                              type: number
                            ends:
                              description: 'Ellipsoid or Cone. Default: Ellipsoid.'
                              enum:
                              - Ellipsoid
                              - Cone
                              type: string
                            halfLength:
                              description: Half the length of its straight part, in
                                m or ft.
                              minimum: 0
                              type: number
                            offset:
                              description: 'The offset of its middle, in m or ft.
                                Default: 0.'
                              type: number
                            radius:
                              description: The radius, in m or ft.
                              exclusiveMinimum: true
                              minimum: 0
                              type: number
                          required:
                          - center
                          - endLength
                          - halfLength
                          - radius
                          type: object
                        ellipsoid:
                          description: An ellipsoid, for Bishop3D and Hovland.
                          properties:
                            center:
                              description: The centre as [x, elevation], in m or ft.
                              items:
                                type: number
                              maxItems: 2
                              minItems: 2
                              type: array
                            offset:
                              description: 'The offset of its centre, in m or ft.
                                Default: 0.'
                              type: number
                            radius:
                              description: The radius, in m or ft.
                              exclusiveMinimum: true
                              minimum: 0
                              type: number
                            radiusAcross:
                              description: Its radius across the slope, in m or ft.
                              exclusiveMinimum: true
                              minimum: 0
                              type: number
                          required:
                          - center
                          - radius
                          - radiusAcross
                          type: object
                        joints:
                          description: A wedge on two joints, for RockWedge.
                          properties:
                            a:
                              description: One joint.
                              properties:
                                dip:
                                  description: Degrees under the horizontal.
                                  maximum: 90
                                  minimum: 0
                                  type: number
                                direction:
                                  description: The bearing of the dip, in degrees
                                    from north.
                                  maximum: 360
                                  minimum: 0
                                  type: number
                                material:
                                  description: 'The material that gives its cohesion
                                    and friction angle. Default: the rock''s.'
                                  maxLength: 63
                                  type: string
                              required:
                              - dip
                              - direction
                              type: object
                            b:
                              description: The other.
                              properties:
                                dip:
                                  description: Degrees under the horizontal.
                                  maximum: 90
                                  minimum: 0
                                  type: number
                                direction:
                                  description: The bearing of the dip, in degrees
                                    from north.
                                  maximum: 360
                                  minimum: 0
                                  type: number
                                material:
                                  description: 'The material that gives its cohesion
                                    and friction angle. Default: the rock''s.'
                                  maxLength: 63
                                  type: string
                              required:
                              - dip
                              - direction
                              type: object
                            bolt:
                              description: |-
                                Stressed bolts. The Slope's anchors, nails, piles and surcharges do not act on a rock wedge.
                                Default: none.
                              properties:
                                force:
                                  description: The force, in kN or lb.
                                  minimum: 0
                                  type: number
                                plunge:
                                  description: 'Degrees under the horizontal. Default:
                                    0.'
                                  maximum: 90
                                  minimum: -90
                                  type: number
                                trend:
                                  description: 'The bearing towards which the bolts
                                    run, in degrees from north. Default: straight
                                    into the face.'
                                  maximum: 360
                                  minimum: 0
                                  type: number
                              required:
                              - force
                              type: object
                            face:
                              description: The face of the slope.
                              properties:
                                dip:
                                  description: Degrees under the horizontal.
                                  maximum: 90
                                  minimum: 0
                                  type: number
                                direction:
                                  description: The bearing of the dip, in degrees
                                    from north.
                                  maximum: 360
                                  minimum: 0
                                  type: number
                              required:
                              - dip
                              - direction
                              type: object
                            height:
                              description: The rise of the line in which the joints
                                cross, from the face to the top, in m or ft.
                              exclusiveMinimum: true
                              minimum: 0
                              type: number
                            toe:
                              description: |-
                                Where that line leaves the face, as [x, elevation] in m or ft. Default: the foot of the
                                section's face.
                              items:
                                type: number
                              maxItems: 2
                              minItems: 2
                              type: array
                            top:
                              description: 'The ground above the crest. Default: level.'
                              properties:
                                dip:
                                  description: Degrees under the horizontal.
                                  maximum: 90
                                  minimum: 0
                                  type: number
                                direction:
                                  description: The bearing of the dip, in degrees
                                    from north.
                                  maximum: 360
                                  minimum: 0
                                  type: number
                              required:
                              - dip
                              - direction
                              type: object
                            waterPressure:
                              description: |-
                                The least mean water pressure on both joints, in kPa or psf. The section's water counts when
                                it gives more: a third of its peak along that line, or two thirds of its mean. Default: 0.
                              minimum: 0
                              type: number
                          required:
                          - a
                          - b
                          - face
                          - height
                          type: object
                        polyline:
                          description: A surface as [x, elevation] points, in m or
                            ft, clipped to the ground.
                          items:
                            description: Point is [x, elevation], in m or ft.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                          maxItems: 5000
                          minItems: 2
                          type: array
                        search:
                          description: Looks for the surface with the least factor.
                          properties:
                            ends:
                              description: 'The ends of a Cylinder: Ellipsoid or Cone.
                                Default: Ellipsoid.'
                              enum:
                              - Ellipsoid
                              - Cone
                              type: string
                            head:
                              description: 'The range of x for the upper end, before
                                any crack, in m or ft. Default: anywhere.'
                              items:
                                type: number
                              maxItems: 2
                              minItems: 2
                              type: array
                              x-kubernetes-validations:
                              - message: must go from the lesser value to the greater
                                rule: size(self) != 2 || self[0] <= self[1]
                            minDepth:
                              description: 'The sliding mass is somewhere this deep,
                                vertically, in m or ft. Default: 0.'
                              minimum: 0
                              type: number
                            shape:
                              default: Circular
                              description: |-
                                Circular or NonCircular; for Bishop3D and Hovland, Ellipsoid or Cylinder. A method with a
                                family of its own, such as Wedge, searches that. Default: Circular, which in three
                                dimensions is Cylinder, ellipsoids included.
                              enum:
                              - Circular
                              - NonCircular
                              - Ellipsoid
                              - Cylinder
                              type: string
                            throughShearZones:
                              description: |-
                                The search also tries surfaces through the shear zones that the inclinometers have found.
                                Default: false.
                              type: boolean
                            toe:
                              description: 'The range of x for the lower end, in m
                                or ft. Default: anywhere.'
                              items:
                                type: number
                              maxItems: 2
                              minItems: 2
                              type: array
                              x-kubernetes-validations:
                              - message: must go from the lesser value to the greater
                                rule: size(self) != 2 || self[0] <= self[1]
                          type: object
                      type: object
                      x-kubernetes-validations:
                      - message: give exactly one of search, circle, polyline, ellipsoid,
                          cylinder and joints
                        rule: '[has(self.search), has(self.circle), has(self.polyline),
                          has(self.ellipsoid), has(self.cylinder), has(self.joints)].filter(given,
                          given).size() == 1'
                    thresholds:
                      description: 'Thresholds for this analysis only. Default: the
                        Slope''s; with design, warning 1 and critical 0.8, or 0.9
                        for DA1-1.'
                      properties:
                        critical:
                          description: 'Critical begins below this factor. Default:
                            the Slope''s, which is 1.0.'
                          maximum: 100
                          minimum: 0.1
                          type: number
                        warning:
                          description: 'Warning begins below this factor. Default:
                            the Slope''s, which is 1.5.'
                          maximum: 100
                          minimum: 0.1
                          type: number
                      type: object
                      x-kubernetes-validations:
                      - message: warning must not be below critical
                        rule: '!has(self.warning) || !has(self.critical) || self.warning
                          >= self.critical'
                    wedge:
                      description: Settings of the method Wedge.
                      properties:
                        blocks:
                          description: 'The most blocks that a search tries. Default:
                            3.'
                          format: int32
                          maximum: 8
                          minimum: 1
                          type: integer
                        designFactor:
                          description: |-
                            The factor of safety at which the required friction and the spare force are worked out.
                            Default: 1.
                          maximum: 10
                          minimum: 0.1
                          type: number
                        innerAngles:
                          description: |-
                            The inner boundary at each kink of a polyline, from the toe to the head, in degrees above
                            the horizontal that points uphill: 40 leans uphill, 120 downhill. Default: 45 − φ/2 before
                            the toe block, 135 − φ/2 behind the head block, and halving any other kink.
                          items:
                            maximum: 179
                            minimum: 1
                            type: number
                          maxItems: 64
                          type: array
                      type: object
                  required:
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: Bishop needs a circle; for a polyline or a NonCircular
                      search use Spencer, MorgensternPrice, Janbu, JanbuCorrected,
                      Ordinary or Wedge
                    rule: self.method != 'Bishop' || !(has(self.surface.polyline)
                      || (has(self.surface.search) && self.surface.search.shape ==
                      'NonCircular'))
                  - message: Wedge needs a polyline or a search; for a circle use
                      Bishop or Spencer
                    rule: self.method != 'Wedge' || !has(self.surface.circle)
                  - message: wedge belongs to the method Wedge
                    rule: self.method == 'Wedge' || !has(self.wedge)
                maxItems: 16
                minItems: 1
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              anchors:
                description: 'Rows of ground anchors. Default: none.'
                items:
                  description: Anchor is a row of tendons, each grouted over its far
                    end.
                  properties:
                    action:
                      description: |-
                        Active takes the whole force off the drive, as a stressed tendon does. Passive adds it to
                        the resistance, so the factor of safety divides it.
                      enum:
                      - Active
                      - Passive
                      type: string
                    bondLength:
                      description: |-
                        The grouted length, in m or ft. A surface that cuts it leaves the share of the capacity
                        that lies behind. Default: 0, a point anchor.
                      minimum: 0
                      type: number
                    capacity:
                      description: 'The force that one member carries, in kN or lb:
                        tension in an anchor or nail, shear in a pile.'
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    end:
                      description: The far end, as [x, elevation] in m or ft.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                    head:
                      description: The plate on the face, as [x, elevation] in m or
                        ft.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                    spacing:
                      description: The distance between members along the row, in
                        m or ft.
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                  required:
                  - action
                  - capacity
                  - end
                  - head
                  - spacing
                  type: object
                maxItems: 64
                type: array
              barometers:
                description: 'Sensors of air pressure, which correct piezometers.
                  Default: none.'
                items:
                  description: Barometer measures air pressure.
                  properties:
                    name:
                      description: |-
                        A name that no other sensor of this Slope has. By default the sensor listens on
                        slopes/<namespace>/<slope>/<name>.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    offset:
                      description: 'Is added to each value after scale. Default: 0.'
                      type: number
                    outOfService:
                      description: |-
                        Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
                        Default: false.
                      type: boolean
                    range:
                      description: |-
                        The least and most that it can truly read, in its unit; any other value is a fault.
                        Default: what is physically possible.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: must go from the lesser value to the greater
                        rule: size(self) != 2 || self[0] <= self[1]
                    scale:
                      description: 'Multiplies each value that arrives. Default: 1.'
                      type: number
                      x-kubernetes-validations:
                      - message: must not be 0
                        rule: self != 0.0
                    source:
                      description: 'Where its readings come from. Default: its own
                        topic, as {"time": ..., "value": ...}.'
                      properties:
                        format:
                          description: |-
                            The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
                            The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
                          enum:
                          - JSON
                          - Number
                          - SenML
                          - ChirpStack
                          - TheThingsStack
                          - CSIJSON
                          - LineProtocol
                          type: string
                        history:
                          description: |-
                            The path of a list of earlier records that some messages carry, beside the live value or in its place.
                            Default: "history".
                          maxLength: 256
                          type: string
                        records:
                          description: |-
                            The path of a list of records; value and time are then paths in each. Default: the message
                            is one record, or is itself the list.
                          maxLength: 256
                          type: string
                        temperature:
                          description: |-
                            Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
                            for a wire, and none for a gauge.
                          maxLength: 256
                          type: string
                        time:
                          description: |-
                            The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
                            Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
                          maxLength: 256
                          type: string
                        timeZone:
                          description: 'The zone of times that carry none, such as
                            Europe/Oslo or -05:00. Default: they are refused.'
                          maxLength: 64
                          type: string
                        topic:
                          description: 'The MQTT topic, with no wildcard. Default:
                            slopes/<namespace>/<slope>/<name>.'
                          maxLength: 256
                          pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                          type: string
                        unit:
                          description: |-
                            The unit of the values that arrive, whatever a message says; "none" takes them as they are.
                            Default: what the message states, or else the sensor's own.
                          maxLength: 32
                          type: string
                        useArrivalTime:
                          description: 'Dates each message by its arrival, for a logger
                            whose clock cannot be trusted. Default: false.'
                          type: boolean
                        value:
                          description: |-
                            Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
                            payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
                          maxLength: 256
                          type: string
                        where:
                          additionalProperties:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          description: |-
                            Takes only the messages and records that have these values at these paths, such as {node: 7}. In
                            LineProtocol the paths are tags, or "measurement". Default: all.
                          maxProperties: 8
                          type: object
                      type: object
                    staleAfter:
                      description: 'How long it may be silent before it is stale.
                        Default: the Slope''s.'
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    unit:
                      description: 'The unit of a reading. Default: the Slope''s,
                        kPa or psf.'
                      pattern: (?i)pa|bar|[pk]s[fi]|hg|torr|h[2₂][o0]|w\.?[scg]|water|head|n/m|lbf?/|kgf?/|atm
                      type: string
                  required:
                  - name
                  type: object
                maxItems: 8
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              extensometers:
                description: 'Sensors of movement at the surface. Default: none.'
                items:
                  description: |-
                    Extensometer measures movement that grows as the slope slides; for one that shortens, set scale
                    to -1. A jump that stays is a reset, not movement.
                  properties:
                    name:
                      description: |-
                        A name that no other sensor of this Slope has. By default the sensor listens on
                        slopes/<namespace>/<slope>/<name>.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    offset:
                      description: 'Is added to each value after scale. Default: 0.'
                      type: number
                    outOfService:
                      description: |-
                        Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
                        Default: false.
                      type: boolean
                    range:
                      description: |-
                        The least and most that it can truly read, in its unit; any other value is a fault.
                        Default: what is physically possible.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: must go from the lesser value to the greater
                        rule: size(self) != 2 || self[0] <= self[1]
                    scale:
                      description: 'Multiplies each value that arrives. Default: 1.'
                      type: number
                      x-kubernetes-validations:
                      - message: must not be 0
                        rule: self != 0.0
                    source:
                      description: 'Where its readings come from. Default: its own
                        topic, as {"time": ..., "value": ...}.'
                      properties:
                        format:
                          description: |-
                            The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
                            The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
                          enum:
                          - JSON
                          - Number
                          - SenML
                          - ChirpStack
                          - TheThingsStack
                          - CSIJSON
                          - LineProtocol
                          type: string
                        history:
                          description: |-
                            The path of a list of earlier records that some messages carry, beside the live value or in its place.
                            Default: "history".
                          maxLength: 256
                          type: string
                        records:
                          description: |-
                            The path of a list of records; value and time are then paths in each. Default: the message
                            is one record, or is itself the list.
                          maxLength: 256
                          type: string
                        temperature:
                          description: |-
                            Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
                            for a wire, and none for a gauge.
                          maxLength: 256
                          type: string
                        time:
                          description: |-
                            The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
                            Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
                          maxLength: 256
                          type: string
                        timeZone:
                          description: 'The zone of times that carry none, such as
                            Europe/Oslo or -05:00. Default: they are refused.'
                          maxLength: 64
                          type: string
                        topic:
                          description: 'The MQTT topic, with no wildcard. Default:
                            slopes/<namespace>/<slope>/<name>.'
                          maxLength: 256
                          pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                          type: string
                        unit:
                          description: |-
                            The unit of the values that arrive, whatever a message says; "none" takes them as they are.
                            Default: what the message states, or else the sensor's own.
                          maxLength: 32
                          type: string
                        useArrivalTime:
                          description: 'Dates each message by its arrival, for a logger
                            whose clock cannot be trusted. Default: false.'
                          type: boolean
                        value:
                          description: |-
                            Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
                            payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
                          maxLength: 256
                          type: string
                        where:
                          additionalProperties:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          description: |-
                            Takes only the messages and records that have these values at these paths, such as {node: 7}. In
                            LineProtocol the paths are tags, or "measurement". Default: all.
                          maxProperties: 8
                          type: object
                      type: object
                    staleAfter:
                      description: 'How long it may be silent before it is stale.
                        Default: the Slope''s.'
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    unit:
                      description: 'The unit of a reading. Default: mm or in.'
                      pattern: (?i)^\W*(mm|cm|m|km|um|in|ft)\W*$|met(er|re)|f(ee|oo)t|inch|micron
                      type: string
                    x:
                      description: 'Where it is, for drawings, in m or ft. Default:
                        not drawn.'
                      type: number
                  required:
                  - name
                  type: object
                maxItems: 32
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              forecast:
                description: 'The forecast of rain, and its advisories. Default: no
                  weather service is asked.'
                properties:
                  adviseWhen:
                    description: 'Advise when a worse state is Possible, at the top
                      of the 90% band, or only when it is Likely. Default: Possible.'
                    enum:
                    - Possible
                    - Likely
                    type: string
                  adviseWithin:
                    description: 'How far ahead an advisory looks, from 1d to 7d.
                      Default: 3d.'
                    maxLength: 32
                    pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                    type: string
                  rainGauge:
                    description: 'The gauge whose rain the piezometers are taken to
                      answer. Default: the first that is in service.'
                    maxLength: 63
                    pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                    type: string
                  service:
                    description: 'The public service to ask, at the site''s latitude
                      and longitude. Default: none.'
                    enum:
                    - OpenMeteo
                    - METNorway
                    - NWS
                    type: string
                  topic:
                    description: 'An MQTT topic on which the site''s own service keeps
                      its forecast, retained. Default: none.'
                    maxLength: 256
                    pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                    type: string
                type: object
                x-kubernetes-validations:
                - message: give at most one of service and topic
                  rule: '!(has(self.service) && has(self.topic))'
              geosynthetics:
                description: 'Geogrids and geotextiles. Default: none.'
                items:
                  description: Geosynthetic is a straight sheet, which pulls along
                    its own line where a surface cuts it.
                  properties:
                    action:
                      description: Active takes the whole force off the drive. Passive
                        adds it to the resistance, so the factor of safety divides
                        it.
                      enum:
                      - Active
                      - Passive
                      type: string
                    capacity:
                      description: The tension that it carries, in kN per m or lb
                        per ft of width.
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    from:
                      description: One end, as [x, elevation] in m or ft.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                    interfaceFrictionAngle:
                      description: 'Its friction on the ground, in degrees, which
                        limits the force to what each side can grip. Default: it cannot
                        pull out.'
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    to:
                      description: The other end.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                  required:
                  - action
                  - capacity
                  - from
                  - to
                  type: object
                maxItems: 200
                type: array
                x-kubernetes-list-type: atomic
              inclinometers:
                description: 'Boreholes that measure sideways movement at each depth.
                  Default: none.'
                items:
                  description: |-
                    Inclinometer measures sideways displacement down a borehole, in mm or inches. By default a
                    reading is a profile of cumulative displacement.
                  properties:
                    chain:
                      description: Readings are the tilts of a chain of sensors that
                        stays in the casing.
                      properties:
                        nodes:
                          description: Its sensors.
                          items:
                            description: ChainNode is one sensor of a chain.
                            properties:
                              depth:
                                description: The depth of the top of its gauge length
                                  under the collar, in m or ft.
                                minimum: 0
                                type: number
                              gaugeLength:
                                description: The length that it spans, in m or ft.
                                exclusiveMinimum: true
                                minimum: 0
                                type: number
                              value:
                                description: 'Where its tilt is in a message, like
                                  source.value. Default: tilts[i] for node i, from
                                  0.'
                                maxLength: 256
                                type: string
                              valueB:
                                description: 'Where its tilt across the slope is.
                                  Default: tiltsB[i], if the message has that.'
                                maxLength: 256
                                type: string
                              zero:
                                description: 'Its tilt at the baseline, in the chain''s
                                  unit. Default: 0.'
                                type: number
                            required:
                            - depth
                            - gaugeLength
                            type: object
                          maxItems: 200
                          minItems: 1
                          type: array
                        unit:
                          description: 'The unit of a tilt, positive downhill. Default:
                            deg.'
                          enum:
                          - deg
                          - rad
                          - sin
                          - mm/m
                          type: string
                      required:
                      - nodes
                      type: object
                    collar:
                      description: 'The elevation from which depths are measured,
                        in m or ft. Default: the ground''s.'
                      type: number
                    name:
                      description: |-
                        A name that no other sensor of this Slope has. By default the sensor listens on
                        slopes/<namespace>/<slope>/<name>.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    offset:
                      description: 'Is added to each value after scale. Default: 0.'
                      type: number
                    outOfService:
                      description: |-
                        Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
                        Default: false.
                      type: boolean
                    probe:
                      description: Readings are surveys with a probe, as A0 and A180
                        at each depth.
                      properties:
                        baseline:
                          description: The survey that later ones are compared with.
                            They must have the same depths.
                          items:
                            description: ProbeReading is one depth of a survey, in
                              the probe's own units.
                            properties:
                              a0:
                                description: The reading with the probe facing downhill.
                                type: number
                              a180:
                                description: The reading with the probe turned.
                                type: number
                              b0:
                                description: 'The reading across the slope. Default:
                                  0.'
                                type: number
                              b180:
                                description: 'That reading with the probe turned.
                                  Default: 0.'
                                type: number
                              depth:
                                description: The depth under the collar, in m or ft.
                                minimum: 0
                                type: number
                            required:
                            - a0
                            - a180
                            - depth
                            type: object
                          maxItems: 1000
                          minItems: 2
                          type: array
                        checksumTolerance:
                          description: |-
                            A survey is refused if a checksum, A0 + A180, strays from the others by more than this
                            offset, in mm or in. Default: 2 mm.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        constant:
                          description: 'The probe''s reading per unit of sine. Default:
                            25000, or 20000 in Imperial.'
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        interval:
                          description: 'The distance between readings, in m or ft.
                            Default: that between the baseline''s first two depths.'
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                      required:
                      - baseline
                      type: object
                    range:
                      description: |-
                        The least and most that it can truly read, in its unit; any other value is a fault.
                        Default: what is physically possible.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: must go from the lesser value to the greater
                        rule: size(self) != 2 || self[0] <= self[1]
                    scale:
                      description: 'Multiplies each value that arrives. Default: 1.'
                      type: number
                      x-kubernetes-validations:
                      - message: must not be 0
                        rule: self != 0.0
                    source:
                      description: 'Where its readings come from. Default: its own
                        topic, as {"time": ..., "value": ...}.'
                      properties:
                        format:
                          description: |-
                            The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
                            The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
                          enum:
                          - JSON
                          - Number
                          - SenML
                          - ChirpStack
                          - TheThingsStack
                          - CSIJSON
                          - LineProtocol
                          type: string
                        history:
                          description: |-
                            The path of a list of earlier records that some messages carry, beside the live value or in its place.
                            Default: "history".
                          maxLength: 256
                          type: string
                        records:
                          description: |-
                            The path of a list of records; value and time are then paths in each. Default: the message
                            is one record, or is itself the list.
                          maxLength: 256
                          type: string
                        temperature:
                          description: |-
                            Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
                            for a wire, and none for a gauge.
                          maxLength: 256
                          type: string
                        time:
                          description: |-
                            The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
                            Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
                          maxLength: 256
                          type: string
                        timeZone:
                          description: 'The zone of times that carry none, such as
                            Europe/Oslo or -05:00. Default: they are refused.'
                          maxLength: 64
                          type: string
                        topic:
                          description: 'The MQTT topic, with no wildcard. Default:
                            slopes/<namespace>/<slope>/<name>.'
                          maxLength: 256
                          pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                          type: string
                        unit:
                          description: |-
                            The unit of the values that arrive, whatever a message says; "none" takes them as they are.
                            Default: what the message states, or else the sensor's own.
                          maxLength: 32
                          type: string
                        useArrivalTime:
                          description: 'Dates each message by its arrival, for a logger
                            whose clock cannot be trusted. Default: false.'
                          type: boolean
                        value:
                          description: |-
                            Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
                            payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
                          maxLength: 256
                          type: string
                        where:
                          additionalProperties:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          description: |-
                            Takes only the messages and records that have these values at these paths, such as {node: 7}. In
                            LineProtocol the paths are tags, or "measurement". Default: all.
                          maxProperties: 8
                          type: object
                      type: object
                    staleAfter:
                      description: 'How long it may be silent before it is stale.
                        Default: the Slope''s.'
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    x:
                      description: Where the borehole is, in m or ft.
                      type: number
                  required:
                  - name
                  - x
                  type: object
                  x-kubernetes-validations:
                  - message: give chain or probe, not both
                    rule: '!(has(self.chain) && has(self.probe))'
                maxItems: 32
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              keepClear:
                description: Ground that no remedy may dig, fill or build on, such
                  as a road. Standing water is kept clear anyway.
                items:
                  description: ClearGround is a stretch of the section that must stay
                    as it is.
                  properties:
                    from:
                      description: Its least x, in m or ft.
                      type: number
                    name:
                      description: What is there, such as "the road".
                      maxLength: 63
                      type: string
                    to:
                      description: Its greatest x, in m or ft.
                      type: number
                  required:
                  - from
                  - to
                  type: object
                  x-kubernetes-validations:
                  - message: from must be less than to
                    rule: self.from < self.to
                maxItems: 32
                type: array
                x-kubernetes-list-type: atomic
              levelGauges:
                description: 'Sensors of a canal''s or reservoir''s level. Default:
                  none.'
                items:
                  description: |-
                    LevelGauge sets the level of a canal or reservoir. Its water wets the banks and seeps through an
                    embankment, and they stay wet when it falls, so a drawdown lowers the factor.
                  properties:
                    datum:
                      description: 'The elevation at which the gauge reads 0, in m
                        or ft. Default: 0, so readings are elevations.'
                      type: number
                    drainsIn:
                      description: |-
                        How long the banks take to drain from the top of the pool to its bed, such as 30d. Default: they
                        stay wet until a piezometer or a release says otherwise.
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    from:
                      description: The least x that the water can cover, in m or ft.
                      type: number
                    lined:
                      description: 'A lining keeps the water out of the banks. With
                        seepage, draw it as a layer instead. Default: false.'
                      type: boolean
                    name:
                      description: |-
                        A name that no other sensor of this Slope has. By default the sensor listens on
                        slopes/<namespace>/<slope>/<name>.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    offset:
                      description: 'Is added to each value after scale. Default: 0.'
                      type: number
                    outOfService:
                      description: |-
                        Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
                        Default: false.
                      type: boolean
                    range:
                      description: |-
                        The least and most that it can truly read, in its unit; any other value is a fault.
                        Default: what is physically possible.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: must go from the lesser value to the greater
                        rule: size(self) != 2 || self[0] <= self[1]
                    scale:
                      description: 'Multiplies each value that arrives. Default: 1.'
                      type: number
                      x-kubernetes-validations:
                      - message: must not be 0
                        rule: self != 0.0
                    source:
                      description: 'Where its readings come from. Default: its own
                        topic, as {"time": ..., "value": ...}.'
                      properties:
                        format:
                          description: |-
                            The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
                            The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
                          enum:
                          - JSON
                          - Number
                          - SenML
                          - ChirpStack
                          - TheThingsStack
                          - CSIJSON
                          - LineProtocol
                          type: string
                        history:
                          description: |-
                            The path of a list of earlier records that some messages carry, beside the live value or in its place.
                            Default: "history".
                          maxLength: 256
                          type: string
                        records:
                          description: |-
                            The path of a list of records; value and time are then paths in each. Default: the message
                            is one record, or is itself the list.
                          maxLength: 256
                          type: string
                        temperature:
                          description: |-
                            Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
                            for a wire, and none for a gauge.
                          maxLength: 256
                          type: string
                        time:
                          description: |-
                            The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
                            Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
                          maxLength: 256
                          type: string
                        timeZone:
                          description: 'The zone of times that carry none, such as
                            Europe/Oslo or -05:00. Default: they are refused.'
                          maxLength: 64
                          type: string
                        topic:
                          description: 'The MQTT topic, with no wildcard. Default:
                            slopes/<namespace>/<slope>/<name>.'
                          maxLength: 256
                          pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                          type: string
                        unit:
                          description: |-
                            The unit of the values that arrive, whatever a message says; "none" takes them as they are.
                            Default: what the message states, or else the sensor's own.
                          maxLength: 32
                          type: string
                        useArrivalTime:
                          description: 'Dates each message by its arrival, for a logger
                            whose clock cannot be trusted. Default: false.'
                          type: boolean
                        value:
                          description: |-
                            Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
                            payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
                          maxLength: 256
                          type: string
                        where:
                          additionalProperties:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          description: |-
                            Takes only the messages and records that have these values at these paths, such as {node: 7}. In
                            LineProtocol the paths are tags, or "measurement". Default: all.
                          maxProperties: 8
                          type: object
                      type: object
                    staleAfter:
                      description: 'How long it may be silent before it is stale.
                        Default: the Slope''s.'
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    to:
                      description: The greatest x that the water can cover, in m or
                        ft.
                      type: number
                    unit:
                      description: 'The unit of a reading. Default: the Slope''s,
                        m or ft.'
                      pattern: (?i)^\W*(mm|cm|m|km|um|in|ft)\W*$|met(er|re)|f(ee|oo)t|inch|micron
                      type: string
                  required:
                  - from
                  - name
                  - to
                  type: object
                  x-kubernetes-validations:
                  - message: from must be less than to
                    rule: self.from < self.to
                maxItems: 8
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              materials:
                description: The soils and rocks of the section.
                items:
                  description: Material is a soil or a rock.
                  properties:
                    bedrock:
                      description: 'No slip surface enters bedrock; circles run along
                        it. Default: false.'
                      type: boolean
                    cohesion:
                      default: 0
                      description: 'Cohesion, in kPa or psf. Default: 0.'
                      minimum: 0
                      type: number
                    cohesionGradient:
                      description: 'A rise in cohesion with depth. Default: none.'
                      properties:
                        datum:
                          description: The elevation at which the rise begins, in
                            m or ft.
                          type: number
                        rate:
                          description: The rise, in kPa per m or psf per ft.
                          type: number
                      required:
                      - datum
                      - rate
                      type: object
                    frictionAngle:
                      default: 0
                      description: 'Friction angle, in degrees, less than 90. Default:
                        0.'
                      exclusiveMaximum: true
                      maximum: 90
                      minimum: 0
                      type: number
                    name:
                      description: The name by which layers and aquifers refer to
                        it.
                      maxLength: 63
                      minLength: 1
                      type: string
                    newFill:
                      description: 'Fill that has not yet consolidated the clay under
                        it, and so adds nothing to its undrained strength. Default:
                        false.'
                      type: boolean
                    permeability:
                      description: How it passes water. Seepage needs it of every
                        material but bedrock.
                      properties:
                        exponential:
                          description: kr = Se = e^(−alpha·s).
                          properties:
                            alpha:
                              description: Per m or ft of head.
                              type: number
                          required:
                          - alpha
                          type: object
                        gardner:
                          description: kr = 1/(1 + a·s^n).
                          properties:
                            a:
                              description: For suction in m or ft.
                              type: number
                            "false":
                              description: The same as n. kubectl reads YAML 1.1,
                                in which a bare n is the word false.
                              type: number
                            "n":
                              description: The exponent, which for vanGenuchten is
                                more than 1.
                              type: number
                          required:
                          - a
                          type: object
                          x-kubernetes-validations:
                          - message: give n
                            rule: has(self.n) != has(self.__false__)
                        saturated:
                          description: For level flow, in m or ft a second. Seepage
                            needs it.
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                        vanGenuchten:
                          description: Se = (1 + (alpha·s)^n)^(1/n − 1), with Mualem's
                            relative permeability.
                          properties:
                            alpha:
                              description: Per m or ft of head, and not per kPa.
                              type: number
                            "false":
                              description: The same as n. kubectl reads YAML 1.1,
                                in which a bare n is the word false.
                              type: number
                            "n":
                              description: The exponent, which for vanGenuchten is
                                more than 1.
                              type: number
                          required:
                          - alpha
                          type: object
                          x-kubernetes-validations:
                          - message: give n
                            rule: has(self.n) != has(self.__false__)
                        verticalRatio:
                          description: 'That for vertical flow ÷ that for level flow.
                            Default: 1.'
                          exclusiveMinimum: true
                          minimum: 0
                          type: number
                      type: object
                      x-kubernetes-validations:
                      - message: give at most one of vanGenuchten, gardner and exponential
                        rule: '[has(self.vanGenuchten), has(self.gardner), has(self.exponential)].filter(given,
                          given).size() <= 1'
                    ru:
                      description: |-
                        Pore pressure as a share of the vertical soil stress, in place of any water line; 0 is dry.
                        Default: the water table or an aquifer sets the pressure.
                      maximum: 1
                      minimum: 0
                      type: number
                    saturatedUnitWeight:
                      description: 'Unit weight under the water table, in kN/m³ or
                        pcf. Default: unitWeight.'
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    specificStorage:
                      description: 'γw·mv, per m or ft, for `slopewatch drawdown`.
                        Default: 0.'
                      minimum: 0
                      type: number
                    spread:
                      description: |-
                        How uncertain the material is. It changes no factor of safety, and gives a probability of
                        failure. Default: certain.
                      properties:
                        cohesion:
                          description: 'That of the cohesion, in kPa or psf. Default:
                            0.'
                          minimum: 0
                          type: number
                        distribution:
                          description: 'Normal, whose deviations may be at most a
                            third of their means, or LogNormal. Default: Normal.'
                          enum:
                          - Normal
                          - LogNormal
                          type: string
                        frictionAngle:
                          description: 'That of the friction angle, in degrees. Default:
                            0.'
                          minimum: 0
                          type: number
                        strength:
                          description: 'That of the whole shear strength, whatever
                            its model, as a share of it. Default: 0.'
                          minimum: 0
                          type: number
                        unitWeight:
                          description: 'That of the unit weight, in kN/m³ or pcf.
                            Default: 0.'
                          minimum: 0
                          type: number
                      type: object
                    strength:
                      description: 'A strength other than Mohr-Coulomb''s. Default:
                        cohesion and frictionAngle.'
                      maxProperties: 1
                      minProperties: 1
                      properties:
                        bartonBandis:
                          description: A rough joint. Its friction angle is capped
                            at 70°.
                          properties:
                            jcs:
                              description: The wall's compressive strength, in kPa
                                or psf, and not in MPa.
                              type: number
                            jrc:
                              description: The joint roughness coefficient, from 0
                                to 20.
                              type: number
                            residualFrictionAngle:
                              description: In degrees.
                              type: number
                          required:
                          - jcs
                          - jrc
                          - residualFrictionAngle
                          type: object
                        bedding:
                          description: Another strength along one direction. Across
                            it the material's cohesion and frictionAngle hold.
                          properties:
                            cohesion:
                              description: 'In kPa or psf. Default: 0.'
                              type: number
                            dip:
                              description: In degrees, positive where the beds rise
                                with x.
                              type: number
                            fadesBy:
                              description: 'From so many degrees off the dip it has
                                the material''s. Default: within.'
                              type: number
                            frictionAngle:
                              description: 'In degrees. Default: 0.'
                              type: number
                            within:
                              description: A surface within so many degrees of the
                                dip has the bedding's strength.
                              type: number
                          required:
                          - dip
                          - within
                          type: object
                        hoekBrown:
                          description: A rock mass, by the generalised criterion of
                            2002.
                          properties:
                            disturbance:
                              description: 'From 0, undisturbed, to 1, heavily blasted.
                                Default: 0.'
                              type: number
                            gsi:
                              description: The geological strength index, from 1 to
                                100.
                              type: number
                            intactStrength:
                              description: The intact rock's compressive strength
                                σci, in kPa or psf, and not in MPa.
                              type: number
                            mi:
                              description: The intact rock's constant.
                              type: number
                          required:
                          - gsi
                          - intactStrength
                          - mi
                          type: object
                        powerCurve:
                          description: τ = a·(σ′ + d)^b + c.
                          properties:
                            a:
                              description: The multiplier, for stresses in kPa or
                                psf.
                              type: number
                            b:
                              description: The exponent, at most 1.
                              type: number
                            c:
                              description: 'Added to the strength, in kPa or psf.
                                Default: 0.'
                              type: number
                            d:
                              description: 'Added to the stress, in kPa or psf. Default:
                                0.'
                              type: number
                          required:
                          - a
                          - b
                          type: object
                        shansep:
                          description: 'An undrained clay: su = ratio·σ′v·OCR^exponent.'
                          properties:
                            exponent:
                              description: 'That of the overconsolidation ratio. Default:
                                0.8.'
                              type: number
                            pop:
                              description: 'The pre-overburden pressure: the yield
                                stress less σ′v, in kPa or psf. Default: 0.'
                              type: number
                            ratio:
                              description: su ÷ σ′v when normally consolidated.
                              type: number
                          required:
                          - ratio
                          type: object
                        shearNormal:
                          description: Rows of [σ′, τ], in kPa or psf. It is straight
                            between them, and goes on beyond them.
                          items:
                            description: Point is [x, elevation], in m or ft.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                          maxItems: 200
                          minItems: 2
                          type: array
                      type: object
                    suctionStrength:
                      description: 'Strength from suction. Rain takes it away, so
                        leave it out unless the suction is known. Default: none.'
                      properties:
                        model:
                          description: PhiB adds suction × tan phiB. Vanapalli adds
                            suction × saturation × tan φ′, and needs a permeability
                            with a curve.
                          enum:
                          - PhiB
                          - Vanapalli
                          type: string
                        phiB:
                          description: In degrees, for the model PhiB, and at most
                            the frictionAngle.
                          type: number
                      required:
                      - model
                      type: object
                    undrainedEnvelope:
                      description: |-
                        The R envelope of consolidated undrained tests, for an analysis with drawdown or with drainage: Undrained.
                        Default: the material drains.
                      properties:
                        cohesion:
                          description: 'In kPa or psf. Default: 0.'
                          type: number
                        frictionAngle:
                          description: 'In degrees. Default: 0.'
                          type: number
                      type: object
                    unitWeight:
                      description: Unit weight, in kN/m³ or pcf.
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    waterContent:
                      description: 'How much water it holds, for `slopewatch drawdown`.
                        Default: saturated 0.4, residual 0.05.'
                      properties:
                        residual:
                          description: 'When drained. Default: 0, where saturated
                            is given.'
                          type: number
                        saturated:
                          description: When saturated, from 0 to 1.
                          type: number
                      required:
                      - saturated
                      type: object
                  required:
                  - name
                  - unitWeight
                  type: object
                maxItems: 64
                minItems: 1
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              movement:
                description: 'What measured movement does to the state. Default: see
                  each field.'
                properties:
                  criticalVelocity:
                    description: 'Critical begins at this velocity, in mm/day or in/day.
                      Default: 432 mm, where "moderate" begins.'
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                  horizon:
                    description: |-
                      Critical begins when failure is forecast within this time, or within three readings.
                      Default: 72h.
                    maxLength: 32
                    pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                    type: string
                  noise:
                    description: |-
                      The least error of a reading, in mm or in. A record that scatters more sets its own.
                      Default: 1 mm.
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                  warningVelocity:
                    description: |-
                      Warning begins at this velocity, in mm/day or in/day. Default: 4.32 mm, where Cruden and
                      Varnes's class "slow" begins.
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                type: object
              nails:
                description: 'Rows of soil nails. Default: none.'
                items:
                  description: Nail is a row of bars, each grouted over its whole
                    length and plated at the face.
                  properties:
                    action:
                      description: |-
                        Active takes the whole force off the drive, as a stressed tendon does. Passive adds it to
                        the resistance, so the factor of safety divides it.
                      enum:
                      - Active
                      - Passive
                      type: string
                    bond:
                      description: Pull-out resistance of the length behind the surface,
                        in kN per m or lb per ft.
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    capacity:
                      description: 'The force that one member carries, in kN or lb:
                        tension in an anchor or nail, shear in a pile.'
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    end:
                      description: The far end, as [x, elevation] in m or ft.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                    head:
                      description: The plate on the face, as [x, elevation] in m or
                        ft.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                    spacing:
                      description: The distance between members along the row, in
                        m or ft.
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                  required:
                  - action
                  - bond
                  - capacity
                  - end
                  - head
                  - spacing
                  type: object
                maxItems: 64
                type: array
              piezometers:
                description: 'Sensors of pore pressure, which move the water table
                  and the aquifers'' lines. Default: none.'
                items:
                  description: Piezometer measures pore pressure at its tip.
                  properties:
                    barometer:
                      description: 'Takes the weather out of a sensor that is not
                        vented. Default: none.'
                      properties:
                        sensor:
                          description: The name of one of the barometers.
                          maxLength: 63
                          pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                          type: string
                        zero:
                          description: The air pressure at the zero reading, in the
                            barometer's unit; 0 for an absolute sensor.
                          type: number
                      required:
                      - sensor
                      - zero
                      type: object
                    collar:
                      description: 'The elevation from which DepthToWater is measured,
                        in m or ft. Default: the ground''s.'
                      type: number
                    measures:
                      default: Pressure
                      description: |-
                        What a reading is: Pressure at the tip, the WaterElevation in a standpipe, or the
                        DepthToWater under its collar. Default: Pressure.
                      enum:
                      - Pressure
                      - WaterElevation
                      - DepthToWater
                      type: string
                    name:
                      description: |-
                        A name that no other sensor of this Slope has. By default the sensor listens on
                        slopes/<namespace>/<slope>/<name>.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    offset:
                      description: 'Is added to each value after scale. Default: 0.'
                      type: number
                    outOfService:
                      description: |-
                        Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
                        Default: false.
                      type: boolean
                    range:
                      description: |-
                        The least and most that it can truly read, in its unit; any other value is a fault.
                        Default: what is physically possible.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: must go from the lesser value to the greater
                        rule: size(self) != 2 || self[0] <= self[1]
                    reads:
                      description: |-
                        The only materials whose water it speaks for. Default: those of its tip's aquifer, or else all
                        the ground of the water table.
                      items:
                        maxLength: 63
                        type: string
                      maxItems: 64
                      type: array
                      x-kubernetes-list-type: atomic
                    scale:
                      description: 'Multiplies each value that arrives. Default: 1.'
                      type: number
                      x-kubernetes-validations:
                      - message: must not be 0
                        rule: self != 0.0
                    source:
                      description: 'Where its readings come from. Default: its own
                        topic, as {"time": ..., "value": ...}.'
                      properties:
                        format:
                          description: |-
                            The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
                            The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
                          enum:
                          - JSON
                          - Number
                          - SenML
                          - ChirpStack
                          - TheThingsStack
                          - CSIJSON
                          - LineProtocol
                          type: string
                        history:
                          description: |-
                            The path of a list of earlier records that some messages carry, beside the live value or in its place.
                            Default: "history".
                          maxLength: 256
                          type: string
                        records:
                          description: |-
                            The path of a list of records; value and time are then paths in each. Default: the message
                            is one record, or is itself the list.
                          maxLength: 256
                          type: string
                        temperature:
                          description: |-
                            Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
                            for a wire, and none for a gauge.
                          maxLength: 256
                          type: string
                        time:
                          description: |-
                            The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
                            Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
                          maxLength: 256
                          type: string
                        timeZone:
                          description: 'The zone of times that carry none, such as
                            Europe/Oslo or -05:00. Default: they are refused.'
                          maxLength: 64
                          type: string
                        topic:
                          description: 'The MQTT topic, with no wildcard. Default:
                            slopes/<namespace>/<slope>/<name>.'
                          maxLength: 256
                          pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                          type: string
                        unit:
                          description: |-
                            The unit of the values that arrive, whatever a message says; "none" takes them as they are.
                            Default: what the message states, or else the sensor's own.
                          maxLength: 32
                          type: string
                        useArrivalTime:
                          description: 'Dates each message by its arrival, for a logger
                            whose clock cannot be trusted. Default: false.'
                          type: boolean
                        value:
                          description: |-
                            Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
                            payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
                          maxLength: 256
                          type: string
                        where:
                          additionalProperties:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          description: |-
                            Takes only the messages and records that have these values at these paths, such as {node: 7}. In
                            LineProtocol the paths are tags, or "measurement". Default: all.
                          maxProperties: 8
                          type: object
                      type: object
                    staleAfter:
                      description: 'How long it may be silent before it is stale.
                        Default: the Slope''s.'
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    tip:
                      description: The tip as [x, elevation], in m or ft.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                    unit:
                      description: |-
                        The unit of a reading: a pressure or a head of water for Pressure, and otherwise a length.
                        Such are kPa, bar, psi, mH2O, "ft of water" and cm, in any case.
                        Default: the Slope's, kPa or psf, m or ft.
                      pattern: (?i)pa|bar|[pk]s[fi]|hg|torr|h[2₂][o0]|w\.?[scg]|water|head|n/m|lbf?/|kgf?/|atm|^\W*(mm|cm|m|km|um|in|ft)\W*$|met(er|re)|f(ee|oo)t|inch|micron
                      type: string
                    vibratingWire:
                      description: |-
                        The calibration that turns a raw vibrating wire's frequency into unit. Default: readings
                        arrive in unit.
                      properties:
                        input:
                          description: 'What the logger sends: Hz or Digits.'
                          enum:
                          - Hz
                          - Digits
                          type: string
                        linear:
                          description: Pressure = factor × (digits − zero).
                          properties:
                            factor:
                              description: The piezometer's unit per digit; usually
                                negative, as pressure slackens the wire.
                              type: number
                              x-kubernetes-validations:
                              - message: must not be 0
                                rule: self != 0.0
                            zero:
                              description: The reading with no water on site, in digits.
                              type: number
                          required:
                          - factor
                          - zero
                          type: object
                        polynomial:
                          description: Pressure = a·R² + b·R + c.
                          properties:
                            a:
                              description: The coefficient of R².
                              type: number
                            b:
                              description: The coefficient of R.
                              type: number
                            c:
                              description: The constant, in the piezometer's unit.
                              type: number
                            of:
                              description: 'What R is on the sheet: Hz or Digits.
                                Default: Digits.'
                              enum:
                              - Hz
                              - Digits
                              type: string
                            zero:
                              description: R with no water on site, from which c is
                                worked out.
                              type: number
                          required:
                          - a
                          - b
                          type: object
                          x-kubernetes-validations:
                          - message: give exactly one of c and zero
                            rule: has(self.c) != has(self.zero)
                        temperature:
                          description: 'Adds factor × (temperature − zero). Default:
                            none.'
                          properties:
                            factor:
                              description: The piezometer's unit per °C.
                              type: number
                            input:
                              description: 'What the logger sends: Celsius, or the
                                Ohms of a 3 kΩ thermistor. Default: Celsius.'
                              enum:
                              - Celsius
                              - Ohms
                              type: string
                            zero:
                              description: The temperature at the zero reading, in
                                °C.
                              type: number
                          required:
                          - factor
                          - zero
                          type: object
                      required:
                      - input
                      type: object
                      x-kubernetes-validations:
                      - message: give exactly one of linear and polynomial
                        rule: has(self.linear) != has(self.polynomial)
                  required:
                  - name
                  - tip
                  type: object
                maxItems: 100
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              piles:
                description: 'Rows of vertical piles. Default: none.'
                items:
                  description: |-
                    Pile is a row of vertical piles. It gives its whole capacity when a third of its length lies
                    under the slip surface, and less in proportion.
                  properties:
                    action:
                      description: |-
                        Active takes the whole force off the drive, as a stressed tendon does. Passive adds it to
                        the resistance, so the factor of safety divides it.
                      enum:
                      - Active
                      - Passive
                      type: string
                    capacity:
                      description: 'The force that one member carries, in kN or lb:
                        tension in an anchor or nail, shear in a pile.'
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    length:
                      description: Length from the ground down, in m or ft.
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    spacing:
                      description: The distance between members along the row, in
                        m or ft.
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    x:
                      description: Where the row stands, in m or ft.
                      type: number
                  required:
                  - action
                  - capacity
                  - length
                  - spacing
                  - x
                  type: object
                maxItems: 64
                type: array
              rainGauges:
                description: 'Sensors of rain. Default: none.'
                items:
                  description: RainGauge measures rain. It drives the forecast, and
                    changes no factor.
                  properties:
                    cumulative:
                      description: |-
                        A reading is a running total, which may start again from zero. Default: false, the rain
                        since the last reading.
                      type: boolean
                    name:
                      description: |-
                        A name that no other sensor of this Slope has. By default the sensor listens on
                        slopes/<namespace>/<slope>/<name>.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    offset:
                      description: 'Is added to each value after scale. Default: 0.'
                      type: number
                    outOfService:
                      description: |-
                        Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
                        Default: false.
                      type: boolean
                    range:
                      description: |-
                        The least and most that it can truly read, in its unit; any other value is a fault.
                        Default: what is physically possible.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: must go from the lesser value to the greater
                        rule: size(self) != 2 || self[0] <= self[1]
                    scale:
                      description: 'Multiplies each value that arrives. Default: 1.'
                      type: number
                      x-kubernetes-validations:
                      - message: must not be 0
                        rule: self != 0.0
                    source:
                      description: 'Where its readings come from. Default: its own
                        topic, as {"time": ..., "value": ...}.'
                      properties:
                        format:
                          description: |-
                            The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
                            The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
                          enum:
                          - JSON
                          - Number
                          - SenML
                          - ChirpStack
                          - TheThingsStack
                          - CSIJSON
                          - LineProtocol
                          type: string
                        history:
                          description: |-
                            The path of a list of earlier records that some messages carry, beside the live value or in its place.
                            Default: "history".
                          maxLength: 256
                          type: string
                        records:
                          description: |-
                            The path of a list of records; value and time are then paths in each. Default: the message
                            is one record, or is itself the list.
                          maxLength: 256
                          type: string
                        temperature:
                          description: |-
                            Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
                            for a wire, and none for a gauge.
                          maxLength: 256
                          type: string
                        time:
                          description: |-
                            The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
                            Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
                          maxLength: 256
                          type: string
                        timeZone:
                          description: 'The zone of times that carry none, such as
                            Europe/Oslo or -05:00. Default: they are refused.'
                          maxLength: 64
                          type: string
                        topic:
                          description: 'The MQTT topic, with no wildcard. Default:
                            slopes/<namespace>/<slope>/<name>.'
                          maxLength: 256
                          pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                          type: string
                        unit:
                          description: |-
                            The unit of the values that arrive, whatever a message says; "none" takes them as they are.
                            Default: what the message states, or else the sensor's own.
                          maxLength: 32
                          type: string
                        useArrivalTime:
                          description: 'Dates each message by its arrival, for a logger
                            whose clock cannot be trusted. Default: false.'
                          type: boolean
                        value:
                          description: |-
                            Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
                            payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
                          maxLength: 256
                          type: string
                        where:
                          additionalProperties:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          description: |-
                            Takes only the messages and records that have these values at these paths, such as {node: 7}. In
                            LineProtocol the paths are tags, or "measurement". Default: all.
                          maxProperties: 8
                          type: object
                      type: object
                    staleAfter:
                      description: 'How long it may be silent before it is stale.
                        Default: the Slope''s.'
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    unit:
                      description: 'The unit of a reading. Default: mm or in.'
                      pattern: (?i)^\W*(mm|cm|m|km|um|in|ft)\W*$|met(er|re)|f(ee|oo)t|inch|micron
                      type: string
                  required:
                  - name
                  type: object
                maxItems: 8
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              recovery:
                default: {}
                description: 'What it takes for Warning or Critical to end. Default:
                  margin 0.05, hold 15m.'
                properties:
                  hold:
                    default: 15m
                    description: |-
                      How long it must stay there, counted from the reading that took it there, and never by a
                      clock that runs behind. Default: 15m.
                    maxLength: 32
                    pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                    type: string
                  margin:
                    default: 0.05
                    description: 'How far above the threshold the factor must rise.
                      Default: 0.05.'
                    maximum: 1
                    minimum: 0
                    type: number
                type: object
              releases:
                description: |-
                  People's word that a danger, or the doubt about a sensor, is over. Each acts once, and
                  `slopewatch release` adds one. Default: none.
                items:
                  description: |-
                    Release ends what no reading can: a latched danger, or the doubt about a sensor. It never ends a
                    danger that believed readings still show.
                  properties:
                    by:
                      description: Who says so.
                      maxLength: 200
                      pattern: \S
                      type: string
                    note:
                      description: Why.
                      maxLength: 1000
                      pattern: \S
                      type: string
                    sensor:
                      description: 'The sensor to believe again. Default: none, so
                        the release is of the danger.'
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    time:
                      description: When it was said. It ends nothing that began later.
                      format: date-time
                      type: string
                  required:
                  - by
                  - note
                  - time
                  type: object
                maxItems: 16
                type: array
                x-kubernetes-list-type: atomic
              section:
                description: The ground and the layers under it. The slope may face
                  either way.
                properties:
                  bottom:
                    description: |-
                      The elevation under which no slip surface passes, in m or ft.
                      Default: one slope height under the lowest ground.
                    type: number
                  ground:
                    description: The ground as [x, elevation] points, in m or ft.
                      x never decreases; equal x is a vertical face.
                    items:
                      description: Point is [x, elevation], in m or ft.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                    maxItems: 5000
                    minItems: 2
                    type: array
                  layers:
                    description: |-
                      Each layer paints over those before it, and all are clipped to the ground. Every part of
                      the section must be painted. Default: the only material fills the section.
                    items:
                      description: Layer paints a material. With no shape it paints
                        the whole section.
                      properties:
                        below:
                          description: Paints all under this line, within its range
                            of x. Points are [x, elevation], in m or ft.
                          items:
                            description: Point is [x, elevation], in m or ft.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                          maxItems: 5000
                          minItems: 2
                          type: array
                        material:
                          description: The name of one of the materials.
                          maxLength: 63
                          type: string
                        polygon:
                          description: Paints the inside of this polygon. Points are
                            [x, elevation], in m or ft.
                          items:
                            description: Point is [x, elevation], in m or ft.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                          maxItems: 5000
                          minItems: 3
                          type: array
                      required:
                      - material
                      type: object
                      x-kubernetes-validations:
                      - message: give below or polygon, not both
                        rule: '!(has(self.below) && has(self.polygon))'
                    maxItems: 64
                    minItems: 1
                    type: array
                required:
                - ground
                type: object
              seepage:
                description: 'Solves the pore pressures from boundaries and permeabilities,
                  in place of water.table. Default: none.'
                properties:
                  boundaries:
                    description: Where water enters and leaves. Every other edge is
                      closed, and so is bedrock.
                    items:
                      description: Boundary is a line with exactly one of head, pool,
                        flux and seepageFace.
                      properties:
                        along:
                          description: 'The line as [x, elevation] points, in m or
                            ft: on the ground, on the section''s edge, or a drain
                            within it.'
                          items:
                            description: Point is [x, elevation], in m or ft.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                          maxItems: 5000
                          minItems: 2
                          type: array
                        flux:
                          description: The water that goes in, in m or ft a second.
                            What the ground cannot take runs off.
                          type: number
                        head:
                          description: The total head along the whole line, as an
                            elevation in m or ft. It weighs nothing.
                          type: number
                        pool:
                          description: |-
                            The level of open water, in m or ft: a head and a load under it, and a seepage face above.
                            A level gauge whose span covers the line sets it.
                          type: number
                        seepageFace:
                          description: Water may come out here.
                          type: boolean
                      required:
                      - along
                      type: object
                      x-kubernetes-validations:
                      - message: give exactly one of head, pool, flux and seepageFace
                        rule: '[has(self.head), has(self.pool), has(self.flux), has(self.seepageFace)
                          && self.seepageFace].filter(given, given).size() == 1'
                    maxItems: 64
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  cutoffs:
                    description: 'Thin closed walls, such as sheet piles. They add
                      no strength. Default: none.'
                    items:
                      description: Cutoff is a wall from the ground down.
                      properties:
                        bottom:
                          description: The elevation of its foot, in m or ft.
                          type: number
                        x:
                          description: Where it stands, in m or ft.
                          type: number
                      required:
                      - bottom
                      - x
                      type: object
                    maxItems: 16
                    type: array
                    x-kubernetes-list-type: atomic
                  nodes:
                    description: 'About how many nodes the mesh has. Default: 3000.'
                    format: int32
                    maximum: 30000
                    minimum: 100
                    type: integer
                required:
                - boundaries
                type: object
              silences:
                description: 'Times in which alerts are held back. `slopewatch silence`
                  adds one. Default: none.'
                items:
                  description: Silence holds back alerts during work on site. It changes
                    no state, and what still stands when it ends is told then.
                  properties:
                    by:
                      description: Who asks for it.
                      maxLength: 200
                      pattern: \S
                      type: string
                    includeCritical:
                      description: 'Whether it holds back Critical too. Default: false.'
                      type: boolean
                    note:
                      description: 'Why. Default: not said.'
                      maxLength: 1000
                      type: string
                    sensor:
                      description: 'The sensor whose alerts it holds back. Default:
                        all of the slope''s.'
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    time:
                      description: When it begins.
                      format: date-time
                      type: string
                    until:
                      description: When it ends.
                      format: date-time
                      type: string
                  required:
                  - by
                  - time
                  - until
                  type: object
                  x-kubernetes-validations:
                  - message: must end after it begins, and within 31 days
                    rule: self.until > self.time && self.until - self.time <= duration('744h')
                maxItems: 16
                type: array
                x-kubernetes-list-type: atomic
              site:
                description: 'Where the slope is and what it threatens. Default: not
                  said.'
                properties:
                  asset:
                    description: What is at risk, such as "Highway 50, km 12".
                    maxLength: 200
                    type: string
                  latitude:
                    description: Degrees north, on WGS 84.
                    maximum: 90
                    minimum: -90
                    type: number
                  longitude:
                    description: Degrees east, on WGS 84.
                    maximum: 180
                    minimum: -180
                    type: number
                  physiographicSection:
                    description: |-
                      Fenneman's physiographic section of the United States, such as "8e". The report gives its
                      regional severity.
                    maxLength: 3
                    pattern: ^([1-9]|1[0-9]|2[0-5])[a-l]?$
                    type: string
                  timeZone:
                    description: 'The zone in which pages and reports give times,
                      such as Europe/Oslo. Default: UTC.'
                    maxLength: 64
                    type: string
                type: object
                x-kubernetes-validations:
                - message: give both latitude and longitude, or neither
                  rule: has(self.latitude) == has(self.longitude)
              staleAfter:
                default: 2h
                description: 'How long a sensor may be silent before it is stale.
                  A sensor may set its own. Default: 2h.'
                maxLength: 32
                pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                type: string
              surcharges:
                description: 'Vertical pressures on the ground. Default: none.'
                items:
                  description: Surcharge is a vertical pressure on the ground, per
                    unit of x.
                  properties:
                    from:
                      description: The x at which it begins, in m or ft.
                      type: number
                    pressure:
                      description: The pressure at from, in kPa or psf.
                      minimum: 0
                      type: number
                    pressureAtEnd:
                      description: 'The pressure at to, in kPa or psf. Default: pressure.'
                      minimum: 0
                      type: number
                    to:
                      description: The x at which it ends, in m or ft.
                      type: number
                    variable:
                      description: |-
                        A load that comes and goes, such as traffic, or that is new. It consolidates no clay, and a design factors
                        it by more. Default: false.
                      type: boolean
                  required:
                  - from
                  - pressure
                  - to
                  type: object
                  x-kubernetes-validations:
                  - message: from must be less than to
                    rule: self.from < self.to
                maxItems: 64
                type: array
              surveyPoints:
                description: 'GNSS points and survey prisms. Default: none.'
                items:
                  description: SurveyPoint is a GNSS antenna or a prism. Movement
                    in any direction counts.
                  properties:
                    axes:
                      description: 'Where each axis is in a message, like source.value.
                        Default: east, north and up, or distance.'
                      items:
                        maxLength: 256
                        type: string
                      maxItems: 3
                      type: array
                      x-kubernetes-list-type: atomic
                    measures:
                      description: |-
                        What a reading is: a Position as east, north and up; one in Plan, with no up; or a Distance.
                        Coordinates may be absolute or from any zero. Default: Position.
                      enum:
                      - Position
                      - Plan
                      - Distance
                      type: string
                    name:
                      description: |-
                        A name that no other sensor of this Slope has. By default the sensor listens on
                        slopes/<namespace>/<slope>/<name>.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    offset:
                      description: 'Is added to each value after scale. Default: 0.'
                      type: number
                    outOfService:
                      description: |-
                        Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
                        Default: false.
                      type: boolean
                    range:
                      description: |-
                        The least and most that it can truly read, in its unit; any other value is a fault.
                        Default: what is physically possible.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: must go from the lesser value to the greater
                        rule: size(self) != 2 || self[0] <= self[1]
                    scale:
                      description: 'Multiplies each value that arrives. Default: 1.'
                      type: number
                      x-kubernetes-validations:
                      - message: must not be 0
                        rule: self != 0.0
                    source:
                      description: 'Where its readings come from. Default: its own
                        topic, as {"time": ..., "value": ...}.'
                      properties:
                        format:
                          description: |-
                            The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
                            The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
                          enum:
                          - JSON
                          - Number
                          - SenML
                          - ChirpStack
                          - TheThingsStack
                          - CSIJSON
                          - LineProtocol
                          type: string
                        history:
                          description: |-
                            The path of a list of earlier records that some messages carry, beside the live value or in its place.
                            Default: "history".
                          maxLength: 256
                          type: string
                        records:
                          description: |-
                            The path of a list of records; value and time are then paths in each. Default: the message
                            is one record, or is itself the list.
                          maxLength: 256
                          type: string
                        temperature:
                          description: |-
                            Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
                            for a wire, and none for a gauge.
                          maxLength: 256
                          type: string
                        time:
                          description: |-
                            The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
                            Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
                          maxLength: 256
                          type: string
                        timeZone:
                          description: 'The zone of times that carry none, such as
                            Europe/Oslo or -05:00. Default: they are refused.'
                          maxLength: 64
                          type: string
                        topic:
                          description: 'The MQTT topic, with no wildcard. Default:
                            slopes/<namespace>/<slope>/<name>.'
                          maxLength: 256
                          pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                          type: string
                        unit:
                          description: |-
                            The unit of the values that arrive, whatever a message says; "none" takes them as they are.
                            Default: what the message states, or else the sensor's own.
                          maxLength: 32
                          type: string
                        useArrivalTime:
                          description: 'Dates each message by its arrival, for a logger
                            whose clock cannot be trusted. Default: false.'
                          type: boolean
                        value:
                          description: |-
                            Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
                            payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
                          maxLength: 256
                          type: string
                        where:
                          additionalProperties:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          description: |-
                            Takes only the messages and records that have these values at these paths, such as {node: 7}. In
                            LineProtocol the paths are tags, or "measurement". Default: all.
                          maxProperties: 8
                          type: object
                      type: object
                    staleAfter:
                      description: 'How long it may be silent before it is stale.
                        Default: the Slope''s.'
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    unit:
                      description: 'The unit of a reading. Default: the Slope''s,
                        m or ft.'
                      pattern: (?i)^\W*(mm|cm|m|km|um|in|ft)\W*$|met(er|re)|f(ee|oo)t|inch|micron
                      type: string
                    x:
                      description: 'Where it is, for drawings, in m or ft. Default:
                        not drawn.'
                      type: number
                  required:
                  - name
                  type: object
                maxItems: 64
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              tensionCrack:
                description: 'A vertical crack at the head of every slip surface that
                  is deep enough. Default: none.'
                properties:
                  depth:
                    description: Depth under the ground, in m or ft.
                    minimum: 0
                    type: number
                  waterFill:
                    description: 'The share of the depth that holds water, from 0
                      to 1. Default: up to the water table.'
                    maximum: 1
                    minimum: 0
                    type: number
                required:
                - depth
                type: object
              terrain:
                description: |-
                  The ground on either side of the section, for Bishop3D and Hovland. Default: the section goes
                  on without limit, which suits a given surface and no search.
                properties:
                  sections:
                    description: |-
                      Lofts the ground between these sections and the Slope's own, which is at the offset 0. Layers
                      and water keep their elevations across the slope.
                    items:
                      description: CrossSection is the ground at one offset.
                      properties:
                        ground:
                          description: |-
                            The ground as [x, elevation] points, in m or ft, level beyond its ends. Neighbouring sections
                            with equally many points are lofted point to point, and others at equal x.
                          items:
                            description: Point is [x, elevation], in m or ft.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                          maxItems: 5000
                          minItems: 2
                          type: array
                        offset:
                          description: Its distance from the Slope's section, either
                            way, in m or ft.
                          type: number
                      required:
                      - ground
                      - offset
                      type: object
                    maxItems: 32
                    minItems: 1
                    type: array
                  width:
                    description: Extrudes the section to this width, half of it each
                      way, in m or ft.
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                type: object
                x-kubernetes-validations:
                - message: give exactly one of width and sections
                  rule: has(self.width) != has(self.sections)
              thresholds:
                default:
                  critical: 1
                  warning: 1.5
                description: 'The factors of safety below which each state begins.
                  Default: warning 1.5, critical 1.0.'
                properties:
                  critical:
                    description: 'Critical begins below this factor. Default: the
                      Slope''s, which is 1.0.'
                    maximum: 100
                    minimum: 0.1
                    type: number
                  warning:
                    description: 'Warning begins below this factor. Default: the Slope''s,
                      which is 1.5.'
                    maximum: 100
                    minimum: 0.1
                    type: number
                type: object
                x-kubernetes-validations:
                - message: warning must not be below critical
                  rule: '!has(self.warning) || !has(self.critical) || self.warning
                    >= self.critical'
              tiltmeters:
                description: 'Sensors of tilt at the surface. Default: none.'
                items:
                  description: Tiltmeter measures the tilt of a rod in the ground.
                    The movement of the rod's top counts, in any direction.
                  properties:
                    axes:
                      description: 'Where each axis is in a message, like source.value.
                        Give one for a single axis. Default: x and y.'
                      items:
                        maxLength: 256
                        type: string
                      maxItems: 2
                      type: array
                      x-kubernetes-list-type: atomic
                    length:
                      description: |-
                        The length over which a tilt is taken as movement, in m or ft. Default: 1 m, at which 0.01° an
                        hour is about the default warningVelocity.
                      exclusiveMinimum: true
                      minimum: 0
                      type: number
                    name:
                      description: |-
                        A name that no other sensor of this Slope has. By default the sensor listens on
                        slopes/<namespace>/<slope>/<name>.
                      maxLength: 63
                      pattern: ^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$
                      type: string
                    offset:
                      description: 'Is added to each value after scale. Default: 0.'
                      type: number
                    outOfService:
                      description: |-
                        Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
                        Default: false.
                      type: boolean
                    range:
                      description: |-
                        The least and most that it can truly read, in its unit; any other value is a fault.
                        Default: what is physically possible.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: must go from the lesser value to the greater
                        rule: size(self) != 2 || self[0] <= self[1]
                    scale:
                      description: 'Multiplies each value that arrives. Default: 1.'
                      type: number
                      x-kubernetes-validations:
                      - message: must not be 0
                        rule: self != 0.0
                    source:
                      description: 'Where its readings come from. Default: its own
                        topic, as {"time": ..., "value": ...}.'
                      properties:
                        format:
                          description: |-
                            The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
                            The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
                          enum:
                          - JSON
                          - Number
                          - SenML
                          - ChirpStack
                          - TheThingsStack
                          - CSIJSON
                          - LineProtocol
                          type: string
                        history:
                          description: |-
                            The path of a list of earlier records that some messages carry, beside the live value or in its place.
                            Default: "history".
                          maxLength: 256
                          type: string
                        records:
                          description: |-
                            The path of a list of records; value and time are then paths in each. Default: the message
                            is one record, or is itself the list.
                          maxLength: 256
                          type: string
                        temperature:
                          description: |-
                            Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
                            for a wire, and none for a gauge.
                          maxLength: 256
                          type: string
                        time:
                          description: |-
                            The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
                            Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
                          maxLength: 256
                          type: string
                        timeZone:
                          description: 'The zone of times that carry none, such as
                            Europe/Oslo or -05:00. Default: they are refused.'
                          maxLength: 64
                          type: string
                        topic:
                          description: 'The MQTT topic, with no wildcard. Default:
                            slopes/<namespace>/<slope>/<name>.'
                          maxLength: 256
                          pattern: ^[^+#$\x00-\x1f][^+#\x00-\x1f]*$
                          type: string
                        unit:
                          description: |-
                            The unit of the values that arrive, whatever a message says; "none" takes them as they are.
                            Default: what the message states, or else the sensor's own.
                          maxLength: 32
                          type: string
                        useArrivalTime:
                          description: 'Dates each message by its arrival, for a logger
                            whose clock cannot be trusted. Default: false.'
                          type: boolean
                        value:
                          description: |-
                            Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
                            payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
                          maxLength: 256
                          type: string
                        where:
                          additionalProperties:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          description: |-
                            Takes only the messages and records that have these values at these paths, such as {node: 7}. In
                            LineProtocol the paths are tags, or "measurement". Default: all.
                          maxProperties: 8
                          type: object
                      type: object
                    staleAfter:
                      description: 'How long it may be silent before it is stale.
                        Default: the Slope''s.'
                      maxLength: 32
                      pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                      type: string
                    unit:
                      description: 'The unit of a reading: deg, rad, mrad, arcsec
                        or mm/m. Default: deg.'
                      pattern: (?i)deg|°|rad|arc|mm/m|gon
                      type: string
                    x:
                      description: 'Where it is, for drawings, in m or ft. Default:
                        not drawn.'
                      type: number
                  required:
                  - name
                  type: object
                maxItems: 32
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              units:
                default: SI
                description: 'SI is m, kN/m³, kPa and kN. Imperial is ft, pcf, psf
                  and lb. Default: SI.'
                enum:
                - SI
                - Imperial
                type: string
              water:
                description: 'Groundwater and standing water, before sensors move
                  them. Default: dry.'
                properties:
                  aquifers:
                    description: 'Confined aquifers, each with a pressure line of
                      its own. Default: none.'
                    items:
                      description: Aquifer gives some materials their own pressure
                        line, which never makes standing water.
                      properties:
                        line:
                          description: The total head as [x, elevation] points, in
                            m or ft, level beyond its ends.
                          items:
                            description: Point is [x, elevation], in m or ft.
                            items:
                              type: number
                            maxItems: 2
                            minItems: 2
                            type: array
                          maxItems: 5000
                          minItems: 2
                          type: array
                        materials:
                          description: The names of the materials in it.
                          items:
                            maxLength: 63
                            type: string
                          maxItems: 64
                          minItems: 1
                          type: array
                        name:
                          description: A name for drawings and reports.
                          maxLength: 63
                          minLength: 1
                          type: string
                      required:
                      - line
                      - materials
                      - name
                      type: object
                    maxItems: 16
                    type: array
                    x-kubernetes-list-map-keys:
                    - name
                    x-kubernetes-list-type: map
                  consolidatesIn:
                    description: 'How long undrained clay takes to regain nine tenths
                      of its strength after its piezometers fall, at least 1d. Default:
                      180d.'
                    maxLength: 32
                    pattern: ^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$
                    type: string
                  grid:
                    description: 'Pore pressures at points, in place of the table''s.
                      Standing water still comes from the table. Default: none.'
                    properties:
                      points:
                        description: Rows of [x, elevation, value]. `slopewatch grid`
                          writes them from another program's table.
                        items:
                          description: GridPoint is [x, elevation, value].
                          items:
                            type: number
                          maxItems: 3
                          minItems: 3
                          type: array
                        maxItems: 20000
                        minItems: 3
                        type: array
                      quantity:
                        description: TotalHead, in m or ft, or PorePressure, in kPa
                          or psf and negative in suction.
                        enum:
                        - TotalHead
                        - PorePressure
                        type: string
                    required:
                    - points
                    - quantity
                    type: object
                  inclinedFlow:
                    description: 'Multiplies the table''s pressure head by cos² of
                      its slope. Default: false.'
                    type: boolean
                  table:
                    description: |-
                      The water table as [x, elevation] points, in m or ft. It is level beyond its ends, and
                      where it is above the ground it is standing water. Default: none.
                    items:
                      description: Point is [x, elevation], in m or ft.
                      items:
                        type: number
                      maxItems: 2
                      minItems: 2
                      type: array
                    maxItems: 5000
                    minItems: 2
                    type: array
                  unitWeight:
                    description: 'Unit weight of water, in kN/m³ or pcf. Default:
                      9.81 or 62.4.'
                    exclusiveMinimum: true
                    minimum: 0
                    type: number
                type: object
            required:
            - materials
            - section
            type: object
            x-kubernetes-validations:
            - fieldPath: .section.layers
              message: must say where each material lies
              rule: has(self.section.layers) || size(self.materials) == 1
            - fieldPath: .section.layers
              messageExpression: '''unknown material %s: it is not in spec.materials''.format([self.section.layers.filter(l,
                !self.materials.exists(m, m.name == l.material))[0].material])'
              rule: '!has(self.section.layers) || self.section.layers.all(l, self.materials.exists(m,
                m.name == l.material))'
          status:
            default:
              observedGeneration: 0
            description: The latest verdict.
            properties:
              alarms:
                description: The active alarms, the worst first. The slope's state
                  is that of the first.
                items:
                  description: Alarm is one reason why a slope is in Warning or Critical.
                  properties:
                    acknowledged:
                      description: Absent until a person has acknowledged it.
                      properties:
                        alert:
                          description: 'The alert, as status.duty.alert gives it.
                            Default: the one that stood at that time.'
                          maxLength: 64
                          type: string
                        by:
                          description: Who has it in hand.
                          maxLength: 200
                          pattern: \S
                          type: string
                        note:
                          description: 'What they are doing. Default: not said.'
                          maxLength: 1000
                          type: string
                        time:
                          description: When they said so.
                          format: date-time
                          type: string
                      required:
                      - by
                      - time
                      type: object
                    alert:
                      description: The ID of the alert that reported its cause at
                        this state. Alarms of one cause share it.
                      type: string
                    cause:
                      description: FactorOfSafety, Overtopping, Movement, FailureForecast
                        or RapidMovement.
                      type: string
                    clearsWhen:
                      description: What it needs in order to clear, in a sentence.
                      type: string
                    id:
                      description: Identifies this raising. An alarm that is raised
                        again, or goes from Warning to Critical, has a new one.
                      type: string
                    message:
                      description: What its source shows now.
                      type: string
                    ownIncident:
                      description: Whether that alert opened an incident of its own
                        in PagerDuty and Alertmanager.
                      type: boolean
                    since:
                      description: When it reached that state, by the readings' own
                        times.
                      format: date-time
                      type: string
                    source:
                      description: The name of the analysis or the sensor that raised
                        it.
                      type: string
                    state:
                      description: Warning or Critical.
                      enum:
                      - Stable
                      - Unknown
                      - Warning
                      - Critical
                      type: string
                  required:
                  - cause
                  - clearsWhen
                  - id
                  - since
                  - source
                  - state
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              alerts:
                description: The most recent alerts, oldest first.
                items:
                  description: Alert is a change that people were told of.
                  properties:
                    alarmState:
                      description: The state of that cause's alarms. It can be better
                        than the slope's.
                      enum:
                      - Stable
                      - Unknown
                      - Warning
                      - Critical
                      type: string
                    cause:
                      description: The cause of alarm that this alert raises; absent
                        if it raises none.
                      type: string
                    cleared:
                      description: The alarms that this alert clears; absent if it
                        clears none.
                      properties:
                        causes:
                          description: Each cause, once for each state that none of
                            its alarms has any longer.
                          items:
                            description: ClearedCause is a cause that no longer has
                              an alarm in some state.
                            properties:
                              by:
                                description: 'How its last alarm cleared: Evidence,
                                  Release or Edit.'
                                type: string
                              cause:
                                description: The cause.
                                type: string
                              ownIncident:
                                description: Whether it had an incident of its own
                                  in PagerDuty and Alertmanager.
                                type: boolean
                              state:
                                description: Warning or Critical.
                                enum:
                                - Stable
                                - Unknown
                                - Warning
                                - Critical
                                type: string
                            required:
                            - by
                            - cause
                            - state
                            type: object
                          type: array
                          x-kubernetes-list-type: atomic
                      required:
                      - causes
                      type: object
                    delivered:
                      description: Whether every receiver has taken it.
                      type: boolean
                    factorOfSafety:
                      description: The governing factor of safety.
                      type: number
                    id:
                      description: Identifies the alert to its receivers, across retries
                        and restarts.
                      type: string
                    message:
                      description: What happened, in a sentence.
                      type: string
                    ownIncident:
                      description: |-
                        Set when the slope was already in that state for another cause. This cause then has an incident
                        of its own in PagerDuty and Alertmanager.
                      type: boolean
                    past:
                      description: A danger that was over by the time its readings
                        came. State is the present one even so.
                      properties:
                        factorOfSafety:
                          description: The governing factor of safety at its highest
                            water.
                          type: number
                        from:
                          description: When it began, by the readings' own times.
                          format: date-time
                          type: string
                        state:
                          description: Warning or Critical.
                          enum:
                          - Stable
                          - Unknown
                          - Warning
                          - Critical
                          type: string
                        until:
                          description: When it ended.
                          format: date-time
                          type: string
                      required:
                      - from
                      - state
                      - until
                      type: object
                    previousState:
                      description: Its state before.
                      enum:
                      - Stable
                      - Unknown
                      - Warning
                      - Critical
                      type: string
                    reason:
                      description: What happened, in one word such as BelowCritical
                        or SensorSilent.
                      type: string
                    resolved:
                      description: Whether it ends the trouble that an earlier alert
                        on its subject reported.
                      type: boolean
                    sensor:
                      description: The sensor that drove the change.
                      type: string
                    silenced:
                      description: Whether a silence holds it back. If it still stands
                        when that ends, it is delivered after all.
                      type: boolean
                    state:
                      description: The slope's state.
                      enum:
                      - Stable
                      - Unknown
                      - Warning
                      - Critical
                      type: string
                    subject:
                      description: Stability or Monitoring.
                      type: string
                    time:
                      description: When it was raised.
                      format: date-time
                      type: string
                    undeliverable:
                      description: Why it will never be delivered; absent while it
                        may yet be.
                      type: string
                    urgent:
                      description: Set on Monitoring alerts once a gap has met a danger.
                        They then go to every receiver.
                      type: boolean
                  required:
                  - id
                  - message
                  - reason
                  - state
                  - subject
                  - time
                  type: object
                type: array
              analyses:
                description: The result of each analysis.
                items:
                  description: AnalysisStatus is the result of one analysis.
                  properties:
                    class:
                      description: Translational, Intermediate or Rotational, by the
                        sliding mass's depth ÷ length.
                      type: string
                    error:
                      description: Why it failed.
                      type: string
                    factorOfSafety:
                      description: Its factor of safety; absent if it failed.
                      type: number
                    lowerShape:
                      description: Says so when this search is of circles only, and
                        a surface of another shape is over 10% lower.
                      type: string
                    method:
                      description: Its method.
                      enum:
                      - Ordinary
                      - Bishop
                      - Janbu
                      - JanbuCorrected
                      - Spencer
                      - MorgensternPrice
                      - Wedge
                      - LogSpiral
                      - FrictionCircle
                      - Bishop3D
                      - Hovland
                      - RockWedge
                      type: string
                    name:
                      description: The analysis's name.
                      type: string
                    probability:
                      description: The odds of failure, for an analysis that asks
                        for them.
                      properties:
                        deviation:
                          description: Its standard deviation.
                          type: number
                        high:
                          description: The upper end, which counts unsolved samples
                            as failures.
                          type: number
                        influences:
                          description: The five inputs that matter most, the greatest
                            first.
                          items:
                            description: Influence is how much one uncertain input
                              matters.
                            properties:
                              material:
                                description: The material's name.
                                type: string
                              property:
                                description: cohesion, frictionAngle, unitWeight or
                                  strength.
                                type: string
                              share:
                                description: Its share of the factor's variance, from
                                  0 to 1.
                                type: number
                            required:
                            - material
                            - property
                            - share
                            type: object
                          type: array
                        low:
                          description: The lower end of its 95% confidence interval.
                          type: number
                        mean:
                          description: The mean of the factor of safety.
                          type: number
                        ofFailure:
                          description: The share of the samples whose factor of safety
                            is under 1.
                          type: number
                        reliabilityIndex:
                          description: β = (mean − 1) ÷ deviation.
                          type: number
                        samples:
                          description: How many samples were taken.
                          format: int32
                          type: integer
                        unsolved:
                          description: How many of them had no solution.
                          format: int32
                          type: integer
                      required:
                      - deviation
                      - high
                      - influences
                      - low
                      - mean
                      - ofFailure
                      - reliabilityIndex
                      - samples
                      type: object
                    ratioTo2D:
                      description: For a method by columns, its factor ÷ that of the
                        section alone.
                      type: number
                    state:
                      description: The state that its factor alone gives; Unknown
                        if it failed.
                      enum:
                      - Stable
                      - Unknown
                      - Warning
                      - Critical
                      type: string
                    warnings:
                      description: What an engineer should know before trusting the
                        factor.
                      items:
                        type: string
                      type: array
                  required:
                  - method
                  - name
                  - state
                  type: object
                type: array
              assessedTime:
                description: When this verdict was reached. A verdict that has not
                  changed is not written again.
                format: date-time
                type: string
              conditions:
                description: Ready, and any of Stalled, Reconciling, Subscribed, ModelContradicted
                  and Provisional.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              duty:
                description: 'Present while an alert stands: who has it in hand.'
                properties:
                  acknowledged:
                    description: Absent until a person has it in hand.
                    properties:
                      alert:
                        description: 'The alert, as status.duty.alert gives it. Default:
                          the one that stood at that time.'
                        maxLength: 64
                        type: string
                      by:
                        description: Who has it in hand.
                        maxLength: 200
                        pattern: \S
                        type: string
                      note:
                        description: 'What they are doing. Default: not said.'
                        maxLength: 1000
                        type: string
                      time:
                        description: When they said so.
                        format: date-time
                        type: string
                    required:
                    - by
                    - time
                    type: object
                  alert:
                    description: The ID of the alert that told of the last turn for
                      the worse.
                    type: string
                  escalatedTo:
                    description: The further receivers that this Critical has gone
                      to.
                    items:
                      type: string
                    type: array
                  since:
                    description: Since when it has waited for a person.
                    format: date-time
                    type: string
                required:
                - alert
                - since
                type: object
              factorOfSafety:
                description: The factor of safety of the governing analysis. 999 means
                  that nothing drives a slide.
                type: number
              forecast:
                description: What rain will do, or why that is not known. It is absent
                  with no rain gauge or no piezometer.
                properties:
                  advisory:
                    description: The advisory that stands.
                    properties:
                      id:
                        description: Identifies its last message to its receivers.
                        type: string
                      message:
                        description: What receivers were told.
                        type: string
                      state:
                        description: Warning or Critical.
                        enum:
                        - Stable
                        - Unknown
                        - Warning
                        - Critical
                        type: string
                      time:
                        description: When that was raised.
                        format: date-time
                        type: string
                      until:
                        description: The end of the last day on which that state was
                          forecast.
                        format: date-time
                        type: string
                    required:
                    - id
                    - message
                    - state
                    - time
                    - until
                    type: object
                  cautions:
                    description: Reasons to doubt it.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                  critical:
                    description: When Critical may begin, likewise.
                    properties:
                      likelyTime:
                        description: The end of the first day on which it is likely;
                          absent if there is none.
                        format: date-time
                        type: string
                      possibleTime:
                        description: The end of the first day on which it is possible.
                        format: date-time
                        type: string
                    required:
                    - possibleTime
                    type: object
                  days:
                    description: The days ahead, each of 24 hours. They end where
                      the weather forecast does.
                    items:
                      description: ForecastDay is the slope at the end of a day.
                      properties:
                        likely:
                          description: The analyses at the heads that are expected.
                          properties:
                            factorOfSafety:
                              description: The governing factor of safety; absent
                                if an analysis fails.
                              type: number
                            state:
                              description: The state that the factors alone give;
                                Unknown if an analysis fails.
                              enum:
                              - Stable
                              - Unknown
                              - Warning
                              - Critical
                              type: string
                          required:
                          - state
                          type: object
                        possible:
                          description: The analyses at the top of the heads' 90% band.
                          properties:
                            factorOfSafety:
                              description: The governing factor of safety; absent
                                if an analysis fails.
                              type: number
                            state:
                              description: The state that the factors alone give;
                                Unknown if an analysis fails.
                              enum:
                              - Stable
                              - Unknown
                              - Warning
                              - Critical
                              type: string
                          required:
                          - state
                          type: object
                        rain:
                          description: The rain that is expected in it, in mm or in.
                          type: number
                        time:
                          description: The day's end.
                          format: date-time
                          type: string
                      required:
                      - likely
                      - possible
                      - rain
                      - time
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  message:
                    description: What is expected, or why there is no forecast, in
                      a sentence.
                    type: string
                  sensors:
                    description: Each piezometer's forecast, or why it has none.
                    items:
                      description: SensorForecast is one piezometer's forecast.
                      properties:
                        cause:
                          description: Why it has no forecast; absent if it has one.
                          type: string
                        high:
                          description: The most of that band.
                          items:
                            type: number
                          type: array
                          x-kubernetes-list-type: atomic
                        low:
                          description: The least of the 90% band on each day.
                          items:
                            type: number
                          type: array
                          x-kubernetes-list-type: atomic
                        name:
                          description: The piezometer's name.
                          type: string
                        skill:
                          description: 1 less its recent mean square error ÷ that
                            of "no change".
                          type: number
                        unit:
                          description: The unit of its readings.
                          type: string
                        values:
                          description: Its reading at the end of each day.
                          items:
                            type: number
                          type: array
                          x-kubernetes-list-type: atomic
                      required:
                      - name
                      - unit
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  source:
                    description: Whose forecast of the weather it rests on.
                    type: string
                  time:
                    description: When it was made.
                    format: date-time
                    type: string
                  tolerance:
                    description: The rain that would reach each state from today's
                      wetness. It needs no weather service.
                    items:
                      description: RainTolerance is the rain in so many hours that
                        reaches a state, then or in the three days after.
                      properties:
                        hours:
                          description: 24 or 72.
                          format: int32
                          type: integer
                        likely:
                          description: The rain that makes it likely, likewise.
                          type: number
                        possible:
                          description: The rain that makes it possible, in mm or in.
                            Absent if twice the record's wettest such time does not.
                          type: number
                        state:
                          description: Warning or Critical.
                          enum:
                          - Stable
                          - Unknown
                          - Warning
                          - Critical
                          type: string
                        wettest:
                          description: The most rain in so many hours that the models
                            have learnt from. Past it they are a guess.
                          type: number
                      required:
                      - hours
                      - state
                      - wettest
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  warning:
                    description: When Warning may begin; absent if it is not possible
                      in those days, or has begun.
                    properties:
                      likelyTime:
                        description: The end of the first day on which it is likely;
                          absent if there is none.
                        format: date-time
                        type: string
                      possibleTime:
                        description: The end of the first day on which it is possible.
                        format: date-time
                        type: string
                    required:
                    - possibleTime
                    type: object
                required:
                - message
                - time
                type: object
              governingAnalysis:
                description: The analysis in the worst state, and among those the
                  least above its critical threshold.
                type: string
              headroom:
                description: |-
                  How far the water can rise, and each piezometer's trigger levels. It is worked out after
                  the verdict, and is absent until a piezometer has been read.
                properties:
                  critical:
                    description: The rise that reaches Critical, in m or ft, likewise.
                    type: number
                  criticalTime:
                    description: When Critical is reached, likewise.
                    format: date-time
                    type: string
                  message:
                    description: The headroom in a sentence.
                    type: string
                  triggers:
                    description: What each piezometer would then read.
                    items:
                      description: Trigger is one piezometer's trigger levels. They
                        hold while all heads move together.
                      properties:
                        critical:
                          description: The reading at which Critical begins.
                          type: number
                        sensor:
                          description: The piezometer's name.
                          type: string
                        unit:
                          description: The unit of its readings, and of these levels.
                          type: string
                        warning:
                          description: The reading at which Warning begins.
                          type: number
                      required:
                      - sensor
                      - unit
                      type: object
                    type: array
                  warning:
                    description: |-
                      The rise that reaches Warning, in m or ft; negative when past it. Absent when no level of
                      the water crosses that threshold.
                    type: number
                  warningTime:
                    description: When Warning is reached if the water goes on rising
                      as it does. Absent beyond 30 days.
                    format: date-time
                    type: string
                required:
                - message
                type: object
              improving:
                description: Set while a better state waits out the recovery hold.
                properties:
                  since:
                    description: When the wait began.
                    format: date-time
                    type: string
                  state:
                    description: The state that the slope will have if it lasts.
                    enum:
                    - Stable
                    - Unknown
                    - Warning
                    - Critical
                    type: string
                required:
                - since
                - state
                type: object
              lastReadingTime:
                description: The time of the newest reading of any sensor.
                format: date-time
                type: string
              latches:
                description: What holds a danger that the present readings do not,
                  until a release.
                items:
                  description: Latch is a reason why a danger cannot end by itself.
                  properties:
                    message:
                      description: What happened, in a sentence.
                      type: string
                    reason:
                      description: RapidMovement, SensorWithdrawn or SensorRecalibrated.
                      type: string
                    sensor:
                      description: The sensor that it concerns.
                      type: string
                    since:
                      description: When it began.
                      format: date-time
                      type: string
                  required:
                  - message
                  - reason
                  - sensor
                  - since
                  type: object
                type: array
              memory:
                description: What the controller needs to carry on after a restart.
                  It is not for people or other programs.
                type: string
              message:
                description: Why the slope is in that state, in a sentence.
                type: string
              observedGeneration:
                description: The generation of the spec that this verdict is about.
                format: int64
                type: integer
              seepage:
                description: The flow through a slope that has seepage.
                properties:
                  discharge:
                    description: All that flows through the section, in m³ a second
                      for each m of width, or ft³ for each ft.
                    type: number
                  exit:
                    description: Where that is, as [x, elevation].
                    items:
                      type: number
                    maxItems: 2
                    minItems: 2
                    type: array
                  exitGradient:
                    description: The greatest hydraulic gradient across the ground
                      where water comes out.
                    type: number
                  seeps:
                    description: The highest place at which water comes out of a seepage
                      face, as [x, elevation].
                    items:
                      type: number
                    maxItems: 2
                    minItems: 2
                    type: array
                required:
                - discharge
                - exitGradient
                type: object
              sensors:
                description: The last reading and the health of each sensor.
                items:
                  description: SensorStatus is the last reading of one sensor.
                  properties:
                    doubt:
                      description: Why its readings are not believed; absent while
                        they are.
                      properties:
                        message:
                          description: What was seen, in a sentence.
                          type: string
                        reason:
                          description: SuddenFall, Leap, Partial, Impossible, Stuck,
                            Unusable, Backdated or Unresponsive.
                          type: string
                        since:
                          description: The time of the first reading that was not
                            believed.
                          format: date-time
                          type: string
                      required:
                      - message
                      - reason
                      - since
                      type: object
                    health:
                      description: Healthy, Waiting, NeverHeard, Stale, Suspect or
                        OutOfService.
                      enum:
                      - Healthy
                      - Waiting
                      - NeverHeard
                      - Stale
                      - OutOfService
                      - Suspect
                      type: string
                    kind:
                      description: Its kind, which is also its measurement in InfluxDB.
                      type: string
                    lastRefusal:
                      description: Why the last of them was refused.
                      type: string
                    lastRefusalTime:
                      description: When it was refused.
                      format: date-time
                      type: string
                    late:
                      description: How many readings came after a later one, and were
                        judged in their place.
                      format: int64
                      type: integer
                    misfit:
                      description: |-
                        The head by which a piezometer reads higher than the steady seepage or the grid, in m or ft. One that grows
                        is the mark of a leak.
                      type: number
                    movement:
                      description: How a sensor of movement moves.
                      properties:
                        acceleratingSince:
                          description: When the present acceleration began; absent
                            when there is none.
                          format: date-time
                          type: string
                        caveat:
                          description: |-
                            Why the record cannot be taken at its word: TooShort, TooNoisy or Backwards. The state is then
                            not Stable, and the velocity of one that runs backwards is that of its fall.
                          type: string
                        class:
                          description: The velocity's class after Cruden and Varnes,
                            from ExtremelySlow to ExtremelyRapid.
                          type: string
                        forecast:
                          description: The time of failure by inverse velocity; absent
                            unless the fit is good.
                          properties:
                            earliest:
                              description: The start of its window.
                              format: date-time
                              type: string
                            latest:
                              description: The end of its window.
                              format: date-time
                              type: string
                            quality:
                              description: The fit's R², from 0 to 1.
                              type: number
                            time:
                              description: The time of failure.
                              format: date-time
                              type: string
                          required:
                          - earliest
                          - latest
                          - quality
                          - time
                          type: object
                        rapidTime:
                          description: When the ground moved at 1.8 m an hour or more.
                            Critical then stands until a release.
                          format: date-time
                          type: string
                        state:
                          description: The state that this movement alone gives.
                          enum:
                          - Stable
                          - Unknown
                          - Warning
                          - Critical
                          type: string
                        usualVelocity:
                          description: The slope's own usual velocity, in mm/day or
                            in/day.
                          type: number
                        velocity:
                          description: The velocity, in mm/day or in/day; 0 when it
                            is lost in the noise.
                          type: number
                      required:
                      - class
                      - state
                      - velocity
                      type: object
                    name:
                      description: The sensor's name.
                      type: string
                    poolRise:
                      description: How far a pool has risen since this piezometer
                        was read, in m or ft. The reading lowers the water by that
                        much less.
                      type: number
                    refused:
                      description: How many messages or values were refused.
                      format: int64
                      type: integer
                    shearZones:
                      description: The shear zones in an inclinometer's last profile,
                        the largest first.
                      items:
                        description: ShearZone is where an inclinometer's casing is
                          bent.
                        properties:
                          bottom:
                            description: The depth of its bottom, in m or ft.
                            type: number
                          displacement:
                            description: The displacement across it, in mm or in,
                              positive downhill.
                            type: number
                          top:
                            description: The depth of its top under the collar, in
                              m or ft.
                            type: number
                        required:
                        - bottom
                        - displacement
                        - top
                        type: object
                      type: array
                    shift:
                      description: How far a survey point or a tiltmeter has gone
                        along each of its axes since its first reading, in unit.
                      items:
                        type: number
                      type: array
                      x-kubernetes-list-type: atomic
                    time:
                      description: The time of that reading.
                      format: date-time
                      type: string
                    unit:
                      description: The unit of value.
                      type: string
                    value:
                      description: |-
                        The last good value, in unit. An inclinometer's is its greatest displacement, and a survey point's
                        or a tiltmeter's the length of its shift.
                      type: number
                    waitingSince:
                      description: Since when a sensor with no reading has been listened
                        for.
                      format: date-time
                      type: string
                    wetTo:
                      description: |-
                        The elevation up to which a level gauge's banks are taken as wet, in m or ft. For a piezometer, the head
                        from which undrained clay has yet to recover.
                      type: number
                  required:
                  - health
                  - kind
                  - name
                  type: object
                type: array
              since:
                description: When the state began.
                format: date-time
                type: string
              state:
                description: Stable, Warning, Critical, or Unknown when a sensor is
                  silent or suspect, or an analysis failed.
                enum:
                - Stable
                - Unknown
                - Warning
                - Critical
                type: string
              trend:
                description: Where the factor and the water are heading; absent until
                  three readings have come.
                properties:
                  factorPerDay:
                    description: The change of the governing factor of safety in a
                      day; 0 when it is steady.
                    type: number
                  risePerDay:
                    description: Its rise in a day, in m or ft.
                    type: number
                  sensor:
                    description: The piezometer whose water rises fastest; absent
                      when none rises.
                    type: string
                required:
                - factorPerDay
                type: object
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
