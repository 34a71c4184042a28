"""The columns of exports that people hold, to be filled with simulated trips.

Each is `header=cell`, joined by `|`. In a cell, `a` and `b` are the ends, `s` and `e` the times,
`ps` and `pe` the planned ones, and `r` and `q` figures that mean nothing.
"""

LEGS = {
    "London cycle hire, old": (
        "Rental Id={n}|Duration={sec}|Bike Id={r}|End Date={e:%d/%m/%Y %H:%M}|EndStation Id={bi}|"
        "EndStation Name={b}|Start Date={s:%d/%m/%Y %H:%M}|StartStation Id={ai}|"
        "StartStation Name={a}"
    ),
    "London cycle hire, new": (
        "Number={n}|Start date={s:%Y-%m-%d %H:%M}|Start station number={ai:06}|Start station={a}|"
        "End date={e:%Y-%m-%d %H:%M}|End station number={bi:06}|End station={b}|Bike number={r}|"
        "Bike model=CLASSIC|Total duration={min}m 0s|Total duration (ms)={sec}000"
    ),
    "Helsinki city bikes": (
        "Departure={s:%Y-%m-%dT%H:%M:%S}|Return={e:%Y-%m-%dT%H:%M:%S}|Departure station id={ai:03}|"
        "Departure station name={a}|Return station id={bi:03}|Return station name={b}|"
        "Covered distance (m)={r}0|Duration (sec.)={sec}"
    ),
    "Mexico City bikes": (
        "Genero_Usuario=M|Edad_Usuario={q}|Bici={r}|Ciclo_Estacion_Retiro={ai:03}|"
        "Fecha_Retiro={s:%d/%m/%Y}|Hora_Retiro={s:%H:%M:%S}|Ciclo_EstacionArribo={bi:03}|"
        "Fecha_Arribo={e:%d/%m/%Y}|Hora_Arribo={e:%H:%M:%S}"
    ),
    "Oslo city bikes": (
        "started_at={s}.123000+00:00|ended_at={e}.123000+00:00|duration={sec}|"
        "start_station_id={ai}|start_station_name={a}|start_station_description=by {a}|"
        "start_station_latitude=59.9{ai}|start_station_longitude=10.7{ai}|end_station_id={bi}|"
        "end_station_name={b}|end_station_description=by {b}|end_station_latitude=59.9{bi}|"
        "end_station_longitude=10.7{bi}"
    ),
    "Montreal bikes": (
        "STARTSTATIONNAME={a}|STARTSTATIONARRONDISSEMENT=Ville|STARTSTATIONLATITUDE=45.5{ai}|"
        "ENDSTATIONNAME={b}|ENDSTATIONARRONDISSEMENT=Ville|ENDSTATIONLATITUDE=45.5{bi}|"
        "STARTTIMEMS={us}000|ENDTIMEMS={ue}000"
    ),
    "Toronto bikes": (
        "Trip Id={n}|Trip  Duration={sec}|Start Station Id={ai}|Start Time={s:%m/%d/%Y %H:%M}|"
        "Start Station Name={a}|End Station Id={bi}|End Time={e:%m/%d/%Y %H:%M}|"
        "End Station Name={b}|Bike Id={r}|User Type=Annual Member"
    ),
    "Los Angeles bikes": (
        "trip_id={n}|duration={min}|start_time={s:%m/%d/%Y %H:%M}|end_time={e:%m/%d/%Y %H:%M}|"
        "start_station={ai}|start_lat=34.0{ai}|end_station={bi}|end_lat=34.0{bi}|bike_id={r}|"
        "plan_duration=30|trip_route_category=One Way|passholder_type=Monthly Pass"
    ),
    "New York hired cars": (
        "hvfhs_license_num=HV0003|dispatching_base_num=B0{ai}|originating_base_num=B0{ai}|"
        "request_datetime={early}|on_scene_datetime={ps}|pickup_datetime={s}|dropoff_datetime={e}|"
        "PULocationID={ai}|DOLocationID={bi}|trip_miles={q}.2|trip_time={sec}|"
        "base_passenger_fare={q}.5|tolls=0|driver_pay={q}.1|shared_request_flag=N"
    ),
    "New York taxis": (
        "VendorID=2|tpep_pickup_datetime={s:%m/%d/%Y %I:%M:%S %p}|"
        "tpep_dropoff_datetime={e:%m/%d/%Y %I:%M:%S %p}|passenger_count=1|trip_distance={q}.1|"
        "RatecodeID=1|store_and_fwd_flag=N|PULocationID={ai}|DOLocationID={bi}|payment_type=1|"
        "fare_amount={q}.5|extra=0.5|tip_amount=2|total_amount={q}.8"
    ),
    "Chicago taxis": (
        "Trip ID=f{n}|Taxi ID=c{r}|Trip Start Timestamp={s15:%m/%d/%Y %I:%M:%S %p}|"
        "Trip End Timestamp={e15:%m/%d/%Y %I:%M:%S %p}|Trip Seconds={sec}|Trip Miles={q}.3|"
        "Pickup Census Tract=|Dropoff Census Tract=|Pickup Community Area={ai}|"
        "Dropoff Community Area={bi}|Fare={q}.25|Tips=0|Trip Total={q}.75|Company=Flash"
    ),
    "A rider's own trips": (
        "City=Leeds|Product Type=Standard|Trip or Order Status=COMPLETED|"
        "Request Time={early} +0000 UTC|Begin Trip Time={s} +0000 UTC|Begin Trip Address={a}|"
        "Dropoff Time={e} +0000 UTC|Dropoff Address={b}|Distance (miles)={q}.1|Fare Amount={q}.4"
    ),
    "US on-time flights": (
        "FL_DATE={s:%m/%d/%Y} 12:00:00 AM|OP_UNIQUE_CARRIER=AA|OP_CARRIER_FL_NUM={r}|ORIGIN={a}|"
        "DEST={b}|CRS_DEP_TIME={ps:%H%M}|DEP_TIME={s:%H%M}|DEP_DELAY=3.00|TAXI_OUT=4.00|"
        "CRS_ARR_TIME={pe:%H%M}|ARR_TIME={e:%H%M}|ARR_DELAY={q}.00|CANCELLED=0.00|"
        "CANCELLATION_CODE=|DIVERTED=0.00|CRS_ELAPSED_TIME=30.00|ACTUAL_ELAPSED_TIME={min}.00|"
        "AIR_TIME={less}.00|DISTANCE=227.00"
    ),
    "US flights by date parts": (
        "Year={s.year}|Month={s.month}|DayofMonth={s.day}|DayOfWeek=3|DepTime={s.hour}{s:%M}|"
        "CRSDepTime={ps.hour}{ps:%M}|ArrTime={e.hour}{e:%M}|CRSArrTime={pe.hour}{pe:%M}|"
        "UniqueCarrier=WN|FlightNum={r}|ActualElapsedTime={min}|CRSElapsedTime=30|AirTime={less}|"
        "ArrDelay={q}|Origin={a}|Dest={b}|Distance=810|Cancelled=0|Diverted=0"
    ),
    "OpenSky flights": (
        "icao24=a{r}|firstSeen={us}|estDepartureAirport={a}|lastSeen={ue}|estArrivalAirport={b}|"
        "callsign=DLH{q}|estDepartureAirportHorizDistance={r}|departureAirportCandidatesCount=1"
    ),
    "European flights": (
        "ECTRL ID={n}|ADEP={a}|ADEP Latitude=50.{ai}|ADES={b}|ADES Latitude=50.{bi}|"
        "FILED OFF BLOCK TIME={ps:%d-%m-%Y %H:%M:%S}|FILED ARRIVAL TIME={pe:%d-%m-%Y %H:%M:%S}|"
        "ACTUAL OFF BLOCK TIME={s:%d-%m-%Y %H:%M:%S}|ACTUAL ARRIVAL TIME={e:%d-%m-%Y %H:%M:%S}|"
        "AC Type=A320|Requested FL=3{q}|Actual Distance Flown (nm)={r}"
    ),
    "Boston subway travel times": (
        "service_date={s:%Y-%m-%d}|from_stop_id={ai}|to_stop_id={bi}|route_id=Red|direction_id=0|"
        "start_time_sec={cs}|end_time_sec={ce}|travel_time_sec={sec}"
    ),
    "Telematics trips": (
        "Device=Van {q}|Driver=D{r}|Start Date={s:%b %d, %Y %I:%M:%S %p}|Driving Duration={hms}|"
        "Stop Date={e:%b %d, %Y %I:%M:%S %p}|Distance={q}.4|Stop Duration=0:{q}:00|"
        "Start Location={a}|Stop Location={b}|Idling Duration=0:02:00|Maximum Speed={q}"
    ),
    "Telematics by milliseconds": (
        "startMs={us}000|endMs={ue}000|startLocation={a}|endLocation={b}|distanceMeters={r}0|"
        "fuelConsumedMl={r}|tollMeters=0|driverId={q}|startOdometer={n}|endOdometer={n}9"
    ),
    "Freight loads": (
        "Load #=L{n}|Carrier=Acme|Shipper City={a}|Shipper State=OH|Consignee City={b}|"
        "Consignee State=OH|Pickup Appt={ps}|Pickup Arrival={early}|Pickup Departure={s}|"
        "Delivery Appt={pe}|Delivery Arrival={e}|Delivery Departure={late}|Weight={r}0|"
        "Linehaul={r}.00|Status=Delivered"
    ),
    "Parcel line haul": (
        "trip_creation_time={early}|route_type=FTL|trip_uuid=trip-{n}|source_center=IN{ai}|"
        "source_name={a}|destination_center=IN{bi}|destination_name={b}|od_start_time={s}|"
        "od_end_time={e}|start_scan_to_end_scan={min}.0|is_cutoff=False|osrm_time=11.0|"
        "osrm_distance={q}.9"
    ),
    "Port calls": (
        "Vessel=V{q}|IMO=9{n}|Port of Loading={a}|Port of Discharge={b}|ETD={ps:%d-%b-%Y %H:%M}|"
        "ATD={s:%d-%b-%Y %H:%M}|ETA={pe:%d-%b-%Y %H:%M}|ATA={e:%d-%b-%Y %H:%M}|TEU={r}"
    ),
    "Bluetooth detectors": (
        "record_id=x{n}|device_address={r}:aa|origin_reader_identifier={a}|"
        "destination_reader_identifier={b}|start_time={s}|end_time={e}|day_of_week={s:%A}|"
        "travel_time_seconds={sec}|speed_miles_per_hour={q}|match_validity=valid"
    ),
    "German logbook": (
        "Datum={s:%d.%m.%Y}|Abfahrt={s:%H:%M}|Ankunft={e:%H:%M}|Startort={a}|Zielort={b}|"
        "km-Stand={n}|Strecke (km)={q},5|Zweck=Kunde|Fahrer=F{q}"
    ),
}

# A row is a stop `a`, reached and left at `s`; `k` is its place in the trip.
STOPS = {
    "Boston buses": (
        "service_date={s:%Y-%m-%d}|route_id=01|direction_id=Inbound|half_trip_id={n}|stop_id={ai}|"
        "time_point_id={a}|time_point_order={k}|point_type=Midpoint|standard_type=Schedule|"
        "scheduled=1900-01-01T{ps:%H:%M:%S}Z|actual=1900-01-01T{s:%H:%M:%S}Z|scheduled_headway=600"
    ),
    "Swiss actual data": (
        "BETRIEBSTAG={s:%d.%m.%Y}|FAHRT_BEZEICHNER=85:11:{n}|BETREIBER_ABK=SBB|LINIEN_TEXT=IC1|"
        "ZUSATZFAHRT_TF=false|FAELLT_AUS_TF=false|BPUIC=850{ai}|HALTESTELLEN_NAME={a}|"
        "ANKUNFTSZEIT={ps:%d.%m.%Y %H:%M}|AN_PROGNOSE={s:%d.%m.%Y %H:%M:%S}|"
        "AN_PROGNOSE_STATUS=REAL|ABFAHRTSZEIT={ps:%d.%m.%Y %H:%M}|"
        "AB_PROGNOSE={s:%d.%m.%Y %H:%M:%S}|AB_PROGNOSE_STATUS=REAL|DURCHFAHRT_TF=false"
    ),
    "Transit stop visits": (
        "service_date={s:%Y-%m-%d}|trip_id_performed=T{n}|trip_stop_sequence={k}|vehicle_id={q}|"
        "stop_id={a}|schedule_arrival_time={ps}|schedule_departure_time={ps}|"
        "actual_arrival_time={s}|actual_departure_time={s}|boarding_1={q}|"
        "schedule_relationship=Scheduled"
    ),
    "Dublin buses": (
        "DAYOFSERVICE={s:%d-%b-%y} 00:00:00|TRIPID={n}|PROGRNUMBER={k}|STOPPOINTID={ai}|"
        "PLANNEDTIME_ARR={cp}|PLANNEDTIME_DEP={cp}|ACTUALTIME_ARR={cs}|ACTUALTIME_DEP={cs}|"
        "VEHICLEID=100{q}|LASTUPDATE=23-JUN-26 10:00:00"
    ),
    "Delivery rounds": (
        "Route ID=R{n}|Driver=D{q}|Stop #={k}|Customer={a}|Planned Arrival={ps}|"
        "Actual Arrival={s}|Actual Departure={s}|Status=Completed"
    ),
}
