package instrument

import "github.com/slopewatch/slopewatch/sensors"

// Arrival is one sensor's share of a message, oldest first.
type Arrival struct {
	Sensor  string
	Samples []sensors.Sample
}

// Receipt is what became of a message.
type Receipt struct {
	// Accepted counts the samples that became readings.
	Accepted int
	// Readings are to be stored: those, and earlier ones that a barometer has now corrected.
	Readings []sensors.Reading
	Refusals []Refusal
}

// Refusal is a sample that is no reading.
type Refusal struct {
	Sensor string
	Sample sensors.Sample
	Err    error
	// Routine says that nothing was lost: the message was for the other sensors on its topic.
	Routine bool
}
